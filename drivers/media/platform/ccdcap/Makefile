# SPDX-License-Identifier: GPL-2.0
ccdcap-capture-y := $(addprefix ccdcap-, \
	axi.o debug.o deliver.o format.o media.o meta.o module.o node.o \
	queue.o record.o stream.o video.o)
ccdcap-capture-spi-y := $(addprefix ccdcap-spi-, framer.o link.o receiver.o)

# For the tracepoint header
CFLAGS_ccdcap-debug.o := -I$(src)

obj-$(CONFIG_VIDEO_CCDCAP) += ccdcap-capture.o
obj-$(CONFIG_VIDEO_CCDCAP_CAPTURE_SPI) += ccdcap-capture-spi.o
