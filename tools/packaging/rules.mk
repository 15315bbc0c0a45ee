# SPDX-License-Identifier: GPL-2.0
# What a board needs: modules, overlays, installation and packages. No emulator.

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local

CAPTURE := drivers/media/platform/ccdcap
SENSOR_DRIVER := drivers/media/i2c/ccd
# Without headers, "make uninstall" can only mean the running kernel.
RELEASE = $(or $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
	"$(KDIR)/include/generated/utsrelease.h" 2>/dev/null),$(shell uname -r))
MODULEDIR = $(DESTDIR)/lib/modules/$(RELEASE)/updates/ccdcap
DATADIR = $(DESTDIR)$(PREFIX)/share/ccdcap
HEADER = $(DESTDIR)$(PREFIX)/include/linux/ccdcap.h
DEPMOD = $(if $(DESTDIR),,depmod $(RELEASE))
TOOLS = $(MAKE) -C tools/ccdcap DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)"

.PHONY: modules overlays deb install install-modules install-tools install-indi uninstall

modules:
	$(if $(shell test -f "$(KDIR)/Makefile" && echo found),,\
		$(error no kernel headers in $(KDIR); install them, or set KDIR))
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

overlays:
	dt-bindings/overlays/build --all build/overlays
	dt-bindings/overlays/build --pi-os build/overlays/ccdcap.dtbo

# An older version's packages would also match the pattern that is given to apt.
deb:
	@tools/testing/packages/install ccdcap deb indi
	rm -rf build/deb
	tools/packaging/build-deb build/deb

install: install-modules install-tools

install-modules: modules
	install -D -m 644 -t "$(MODULEDIR)" $(CAPTURE)/*.ko $(SENSOR_DRIVER)/*.ko
	$(DEPMOD)

install-tools:
	$(TOOLS) install
	install -D -m 644 $(CAPTURE)/uapi/ccdcap.h "$(HEADER)"
	install -D -m 644 -t "$(DATADIR)" dt-bindings/*.*
	install -D -m 644 -t "$(DATADIR)/overlays" dt-bindings/overlays/*.*
	install -m 755 -t "$(DATADIR)/overlays" dt-bindings/overlays/build \
		dt-bindings/overlays/install-pi
	umask 022 && dt-bindings/overlays/build --all "$(DATADIR)/overlays"
	umask 022 && dt-bindings/overlays/build --pi-os "$(DATADIR)/overlays/ccdcap.dtbo"

install-indi:
	$(TOOLS) install-indi

uninstall:
	$(TOOLS) uninstall uninstall-indi
	rm -rf "$(HEADER)" "$(DATADIR)"
	if [ -d "$(MODULEDIR)" ]; then rm -r "$(MODULEDIR)" $(if $(DEPMOD),&& $(DEPMOD)); fi

# Not the kernel's own "clean", which needs headers and sweeps the whole checkout
clean::
	find drivers -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o \
		-name '*.mod.c' -o -name '.*.cmd' -o -name '.*.d' -o -name modules.order \) -delete
	rm -f Module.symvers modules.order .module-common.o .*.cmd
