# SPDX-License-Identifier: GPL-2.0
# Test and benchmark programs. They take the variables of the tools' Makefile.

TESTING := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
include $(TESTING)/../../ccdcap/Makefile

# These need no library for files, so a bare cross compiler builds them.
CORE := $(foreach folder,develop colour frame base,$(call objects,lib/$(folder)))
DUMPS := $(addprefix $(O)/lib/formats/,dump.o dump-format.o sensor-names.o)
RIVAL_PACKAGES := libraw gstreamer-check-1.0

$(DUMPS): PACKAGE_CFLAGS =
$(O)/testing/bench-rivals.o: PACKAGE_CFLAGS = $(call package_cflags,$(RIVAL_PACKAGES))

$(O)/testing/%.o: $(TESTING)/%.c $(HEADERS) $(wildcard $(TESTING)/*.h)
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(O)/bench-develop: $(DUMPS)
$(O)/check-kernels $(O)/bench-develop: $(O)/%: $(O)/testing/%.o $(CORE)
	$(LINK) -o $@ $^ -lm

$(O)/fuzz: $(O)/testing/fuzz.o $(LIBRARY)
	$(LINK) -o $@ $^ $(call package_libs,$(FILE_PACKAGES)) -lm

$(O)/bench-rivals: $(O)/testing/bench-rivals.o
	$(LINK) -o $@ $^ $(call package_libs,$(RIVAL_PACKAGES))
