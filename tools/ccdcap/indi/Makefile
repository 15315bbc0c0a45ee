# SPDX-License-Identifier: GPL-2.0
# The INDI driver by itself: make, make install-indi, make uninstall-indi

.DEFAULT_GOAL := indi
include $(dir $(lastword $(MAKEFILE_LIST)))../Makefile
