# SPDX-License-Identifier: GPL-2.0
# Outside a kernel tree Kconfig has no say: build for each bus that the kernel has.
ifneq ($(KBUILD_EXTMOD),)
export CONFIG_VIDEO_CCDCAP := m
export CONFIG_VIDEO_CCDCAP_CAPTURE_SPI := $(and $(CONFIG_SPI_MASTER),$(CONFIG_CRC32),m)
export CONFIG_VIDEO_CCDCAP_SENSOR := m
export CONFIG_VIDEO_CCDCAP_SPI := $(if $(CONFIG_REGMAP_SPI),m)
export CONFIG_VIDEO_CCDCAP_I2C := $(if $(CONFIG_REGMAP_I2C),m)

ccdcap-needs := OF PM COMMON_CLK REGULATOR VIDEO_DEV VIDEO_V4L2_SUBDEV_API V4L2_FWNODE \
	VIDEOBUF2_DMA_CONTIG VIDEOBUF2_VMALLOC
ccdcap-lacks := $(strip $(foreach name,$(ccdcap-needs),$(if $(CONFIG_$(name)),,CONFIG_$(name))) \
	$(if $(CONFIG_REGMAP_SPI)$(CONFIG_REGMAP_I2C),,CONFIG_REGMAP_SPI or CONFIG_REGMAP_I2C))
# "make clean" reads no configuration.
ifneq ($(and $(CONFIG_MODULES),$(ccdcap-lacks)),)
$(error ccdcap needs a kernel with $(ccdcap-lacks))
endif
endif

obj-$(CONFIG_VIDEO_CCDCAP_SENSOR) += drivers/media/i2c/ccd/
obj-$(CONFIG_VIDEO_CCDCAP) += drivers/media/platform/ccdcap/
