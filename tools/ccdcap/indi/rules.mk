# SPDX-License-Identifier: GPL-2.0
# The targets indi, install-indi and uninstall-indi, which need libindi and a C++ compiler.

ifeq ($(origin CXX),default)
CXX := $(CROSS_COMPILE)g++
endif
CXXFLAGS ?= -O2 -g
# KStars lists the drivers that it finds in /usr/share/indi.
INDIDATADIR ?= $(PREFIX)/share/indi
INDI_DRIVER := $(O)/indi_ccdcap
INDI_OBJECTS := $(patsubst $(HERE)/%.cpp,$(O)/%.o,$(sort $(wildcard $(HERE)/indi/*.cpp)))
INDI_ENTRY := $(O)/indi_ccdcap.xml

# The compiler's own C++ headers must come before the C library's, and a
# sysroot's libindi may need a newer C++ library than the compiler has.
INDI_CXXFLAGS = $(patsubst -isystem,-idirafter,$(TARGET_CFLAGS) \
	$(call package_cflags,libindi cfitsio zlib))
INDI_LIBS = -lindidriver $(call package_libs,$(FILE_PACKAGES)) -l:libstdc++.so.6 -lm

$(O)/indi/%.o: $(HERE)/indi/%.cpp $(HEADERS) $(wildcard $(HERE)/indi/*.hpp)
	@mkdir -p $(@D)
	$(CXX) -std=gnu++17 -Wall -Wextra $(DEFINES) -pthread -fPIC -iquote $(HERE)/lib \
		-I$(UAPI) $(INDI_CXXFLAGS) $(CPPFLAGS) $(CXXFLAGS) -c -o $@ $<

$(INDI_DRIVER): $(INDI_OBJECTS) $(call objects,indi) $(LIBRARY)
	$(LINK) -o $@ $^ $(INDI_LIBS)

# An INDI driver's version has only two parts.
$(INDI_ENTRY): $(HERE)/indi/indi_ccdcap.xml.in $(VERSION_FILE)
	@mkdir -p $(@D)
	sed 's/@VERSION@/$(basename $(VERSION))/' $< >$@

.PHONY: indi install-indi uninstall-indi clean-indi
indi: $(INDI_DRIVER) $(INDI_ENTRY)

install-indi: indi
	install -D -m 755 $(INDI_DRIVER) "$(DESTDIR)$(BINDIR)/indi_ccdcap"
	install -D -m 644 $(INDI_ENTRY) "$(DESTDIR)$(INDIDATADIR)/indi_ccdcap.xml"
	install -D -m 644 $(HERE)/indi/indi_ccdcap.1 "$(DESTDIR)$(MANDIR)/man1/indi_ccdcap.1"

uninstall-indi:
	rm -f "$(DESTDIR)$(BINDIR)/indi_ccdcap" "$(DESTDIR)$(INDIDATADIR)/indi_ccdcap.xml" \
		"$(DESTDIR)$(MANDIR)/man1/indi_ccdcap.1"

clean: clean-indi
clean-indi:
	rm -f $(INDI_DRIVER) $(INDI_ENTRY)
