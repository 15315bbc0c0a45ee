# SPDX-License-Identifier: GPL-2.0
#
#   make [all]       the command and the GStreamer element
#   make command     the command alone, which needs no GStreamer
#   make install, install-command, uninstall, clean
#
# O is the build folder. CROSS_COMPILE (or CROSS) is a tool prefix, and SYSROOT
# holds the target's headers and libraries.

HERE := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
O ?= $(HERE)/../../build/ccdcap
UAPI := $(HERE)/../../drivers/media/platform/ccdcap/uapi
VERSION_FILE := $(HERE)/../../dkms.conf
VERSION := $(shell sed -n 's/^PACKAGE_VERSION=//p' $(VERSION_FILE))
HEADERS := $(wildcard $(HERE)/*/*.h $(HERE)/lib/*/*.h $(UAPI)/*.h) $(VERSION_FILE)
DEFINES := -D_FILE_OFFSET_BITS=64 -DCCDCAP_VERSION='"$(VERSION)"'

CROSS_COMPILE ?= $(CROSS)
ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR := $(CROSS_COMPILE)ar
endif
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
MULTIARCH := $(shell $(CC) -print-multiarch)
LIBDIR ?= $(PREFIX)/lib/$(MULTIARCH)
PLUGINDIR ?= $(LIBDIR)/gstreamer-1.0

ifdef SYSROOT
TARGET_LIBDIR := $(SYSROOT)/usr/lib/$(MULTIARCH)
# Debian's cross compilers prefer their own C library even to a sysroot's.
TARGET_CFLAGS := --sysroot=$(SYSROOT) -isystem $(SYSROOT)/usr/include/$(MULTIARCH) \
	-isystem $(SYSROOT)/usr/include
TARGET_LDFLAGS := --sysroot=$(SYSROOT) -B$(TARGET_LIBDIR) -L$(TARGET_LIBDIR) \
	-Wl,-rpath-link,$(TARGET_LIBDIR)
PKG_CONFIG := PKG_CONFIG_SYSROOT_DIR=$(SYSROOT) \
	PKG_CONFIG_LIBDIR=$(TARGET_LIBDIR)/pkgconfig:$(SYSROOT)/usr/share/pkgconfig $(PKG_CONFIG)
endif

FILE_PACKAGES := libtiff-4 cfitsio libjpeg zlib libisal
WEB_PACKAGES := libmicrohttpd
GST_PACKAGES := gstreamer-video-1.0
package_cflags = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(1)))
package_libs = $(shell $(PKG_CONFIG) --libs $(1))

# Callbacks must take the parameters that their libraries pass.
COMPILE = $(CC) -std=gnu11 -Wall -Wextra -Wno-unused-parameter -Wshadow -Wmissing-prototypes \
	-D_GNU_SOURCE $(DEFINES) -pthread -fPIC -fvisibility=hidden -fno-math-errno \
	-I$(HERE)/lib -iquote $(HERE) -I$(UAPI) \
	$(TARGET_CFLAGS) $(PACKAGE_CFLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(TARGET_LDFLAGS) $(CFLAGS) $(LDFLAGS) -pthread -Wl,--as-needed

objects = $(patsubst $(HERE)/%.c,$(O)/%.o,$(sort $(wildcard $(HERE)/$(1)/*.c)))
LIBRARY := $(O)/libccdcap.a
COMMAND := $(O)/ccdcap
PLUGIN := $(O)/libgstccddevelop.so

.PHONY: all command plugin install install-command install-plugin uninstall clean
all: command plugin
command: $(COMMAND)
plugin: $(PLUGIN)

$(O)/lib/formats/%.o: PACKAGE_CFLAGS = $(call package_cflags,$(FILE_PACKAGES))
$(O)/live/%.o: PACKAGE_CFLAGS = -I$(O)/live $(call package_cflags,$(WEB_PACKAGES))
$(O)/gst/%.o: PACKAGE_CFLAGS = $(call package_cflags,$(GST_PACKAGES))

$(O)/%.o: $(HERE)/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(O)/live/server.o: $(addprefix $(O)/live/page.,html.inc css.inc js.inc)
$(O)/live/%.inc: $(HERE)/live/%
	@mkdir -p $(@D)
	od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' >$@

$(LIBRARY): $(call objects,lib/*)
	rm -f $@
	$(AR) rcs $@ $^

$(COMMAND): $(call objects,cli) $(call objects,live) $(LIBRARY)
	$(LINK) -o $@ $^ $(call package_libs,$(FILE_PACKAGES) $(WEB_PACKAGES)) -lm

$(PLUGIN): $(call objects,gst) $(LIBRARY)
	$(LINK) -shared -Wl,--no-undefined -o $@ $^ $(call package_libs,$(GST_PACKAGES)) -lm

-include $(HERE)/indi/rules.mk

install: install-command install-plugin

install-command: $(COMMAND)
	install -D -m 755 $(COMMAND) "$(DESTDIR)$(BINDIR)/ccdcap"
	install -D -m 644 $(HERE)/ccdcap.1 "$(DESTDIR)$(MANDIR)/man1/ccdcap.1"
	install -D -m 644 $(HERE)/completion.bash "$(DESTDIR)$(COMPLETIONDIR)/ccdcap"

install-plugin: $(PLUGIN)
	install -D -m 644 $(PLUGIN) "$(DESTDIR)$(PLUGINDIR)/$(notdir $(PLUGIN))"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/ccdcap" "$(DESTDIR)$(MANDIR)/man1/ccdcap.1" \
		"$(DESTDIR)$(COMPLETIONDIR)/ccdcap" "$(DESTDIR)$(PLUGINDIR)/$(notdir $(PLUGIN))"

clean:
	rm -f $(LIBRARY) $(COMMAND) $(PLUGIN) $(wildcard $(O)/*/*.o $(O)/lib/*/*.o $(O)/live/*.inc)
