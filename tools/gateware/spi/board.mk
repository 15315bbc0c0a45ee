# SPDX-License-Identifier: GPL-2.0
ICE40_TOPS += ccd_hx8k_breakout
ccd_hx8k_breakout_SOURCES := $(wildcard spi/*.v spi/*.vh)
