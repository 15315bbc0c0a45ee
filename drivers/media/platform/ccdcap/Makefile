# SPDX-License-Identifier: GPL-2.0
ccdcap-capture-y := $(addprefix capture/ccdcap-, \
	camera.o debug.o dma.o format.o meta.o platform.o stream.o video.o)
ccdcap-sensor-y := $(addprefix sensor/ccd-, \
	afe.o board.o clocking.o core.o ctrls.o layout.o modes.o power.o \
	profiles.o program.o raster.o sensor.o stream.o subdev.o timing.o)
ccdcap-i2c-y := sensor/ccd-i2c.o
ccdcap-spi-y := sensor/ccd-spi.o
ccdcap-kunit-y := $(addprefix tests/ccd-, afe-test.o machine.o timing-test.o)

# For the tracepoint header
CFLAGS_capture/ccdcap-debug.o := -I$(src)/capture

obj-$(CONFIG_VIDEO_CCDCAP) += ccdcap-capture.o ccdcap-sensor.o
obj-$(CONFIG_VIDEO_CCDCAP_I2C) += ccdcap-i2c.o
obj-$(CONFIG_VIDEO_CCDCAP_SPI) += ccdcap-spi.o
obj-$(CONFIG_VIDEO_CCDCAP_KUNIT_TEST) += ccdcap-kunit.o
