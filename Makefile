# SPDX-License-Identifier: GPL-2.0
# A plain "make" builds the modules for the running kernel. See "make help".
include tools/packaging/rules.mk

PYTHON := PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3
INSTALL_PACKAGES := tools/testing/packages/install
TEST_PACKAGES := vboard test ccdcap ccdcap-test gateware release night head indi vboard-full
# Other packages bring plugins that skip or change tests, so only xdist is loaded.
PYTEST := cd tools/testing && PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 PYTEST_PLUGINS=xdist.plugin \
	$(PYTHON) -m pytest -q -n $(shell nproc) --dist loadgroup

.PHONY: help demo live head board debug-board test test-all bench soak synth html figures regmap \
	train clean

help:
	@echo 'make [KDIR=dir]    the modules, for the running kernel or the one in KDIR'
	@echo 'make install       also uninstall, deb and overlays'
	@echo 'make demo [SENSOR=name] [SCENE=file]'
	@echo '                   a picture from the virtual board, in out/'
	@echo 'make live [SENSOR=name] [SCENE=file] [PORT=8080]'
	@echo '                   its live view, in your browser'
	@echo 'make head [SENSOR=name]'
	@echo '                   its schematic, parts list and SPICE decks, in build/head'
	@echo 'make test [K=name] linters, proofs, KUnit and system tests'
	@echo 'make test-all      those, the slow ones, stock kernels and packages'
	@echo 'make bench         CPU cost, latencies and speed'
	@echo 'make soak          100,000 frames and 1,000 starts'
	@echo 'make synth         iCE40 and Xilinx synthesis'
	@echo 'make html          the manual, in build/html'
	@echo 'make figures       redraw its pictures and timing diagrams'
	@echo 'make regmap        regenerate the register headers and tables'
	@echo 'make train [MOSAIC=name]'
	@echo '                   the weights of the best development'

demo:
	@tools/testing/demo "$(SENSOR)" "$(SCENE)"

live:
	@tools/testing/live "$(SENSOR)" "$(SCENE)" "$(PORT)"

head:
	@$(INSTALL_PACKAGES) vboard head
	@PYTHONPATH=tools:tools/testing $(PYTHON) -m head build/head $(if $(SENSOR),--sensor '$(SENSOR)')

board debug-board:
	@tools/testing/vboard/run $(if $(filter debug-%,$@),--debug) --build-only

# The boards are built first so that their progress shows, and together so that
# one compiles while the other links or downloads.
test test-all:
	@$(INSTALL_PACKAGES) $(TEST_PACKAGES) $(if $(filter test-all,$@),browser converters synth train)
	@$(MAKE) -s -j2 board debug-board
	@$(PYTEST) $(if $(filter test,$@),-m 'not slow') $(if $(K),-k '$(K)')

bench:
	@$(INSTALL_PACKAGES) $(TEST_PACKAGES) converters
	@cd tools/testing && for part in cost link live board; do \
		PYTHONPATH=vboard $(PYTHON) -m benchmarks.$$part || exit; done
	@cd tools/testing && $(PYTHON) ccdcap/bench.py
	@cd tools/testing && $(PYTHON) ccdcap/picture_quality.py

soak:
	@$(INSTALL_PACKAGES) vboard
	@cd tools/testing && $(PYTHON) -m benchmarks.soak

synth:
	@$(MAKE) -C tools/gateware synth

html:
	@$(INSTALL_PACKAGES) test
	$(PYTHON) -m sphinx -q -W Documentation build/html

figures:
	@$(INSTALL_PACKAGES) vboard browser
	cd tools/testing && PYTHONPATH=.. $(PYTHON) figures.py

regmap:
	@$(INSTALL_PACKAGES) test
	$(PYTHON) tools/gateware/regmap/generate.py

train:
	@$(INSTALL_PACKAGES) ccdcap-test train
	PYTHONPATH=tools/testing/ccdcap $(PYTHON) tools/training/train.py $(MOSAIC)

clean::
	rm -rf build
