# SPDX-License-Identifier: GPL-2.0
# Outside a kernel tree Kconfig has no say: build for each bus that the kernel has.
ifneq ($(KBUILD_EXTMOD),)
export CONFIG_VIDEO_CCDCAP := m
export CONFIG_VIDEO_CCDCAP_SPI := $(if $(CONFIG_REGMAP_SPI),m)
export CONFIG_VIDEO_CCDCAP_I2C := $(if $(CONFIG_REGMAP_I2C),m)
endif

obj-$(CONFIG_VIDEO_CCDCAP) += drivers/media/platform/ccdcap/
