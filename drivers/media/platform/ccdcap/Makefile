# SPDX-License-Identifier: GPL-2.0
ccdcap-capture-y := $(addprefix ccdcap-, \
	camera.o debug.o dma.o format.o meta.o platform.o stream.o video.o)

# For the tracepoint header
ccflags-y := -I$(src)

obj-$(CONFIG_VIDEO_CCDCAP) += ccdcap-capture.o
