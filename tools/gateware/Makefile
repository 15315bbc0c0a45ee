# SPDX-License-Identifier: GPL-2.0
# make synth [PIXEL_HZ=18000000]: an iCE40 bitstream and a Zynq netlist.
PIXEL_HZ ?= 18000000
OUT := ../../build/gateware/$(PIXEL_HZ)

TIMING := $(wildcard common/*.v timing/*.v) boards/ccd_head_pins.v
CAPTURE := $(wildcard capture/*.v)
HEADERS := $(wildcard common/*.vh capture/*.vh)

# $(1): the top level; $(2): the synthesis command
yosys = @echo 'Synthesising $@'; \
	yosys -q -w 'tri-state|floating point parameter|Resizing cell port.*\.[0-9]\.' \
	-l $(basename $@).log \
	-p 'read_verilog -defer -Icommon $(filter %.v,$^)' \
	-p 'chparam -set PIXEL_HZ $(PIXEL_HZ) $$abstract\$(1); $(2) -top $(1); check -assert' \
	-p 'tee -q -o $(basename $@).cells stat; write_json $@'

.PHONY: synth ice40 zynq packages
.DELETE_ON_ERROR:

synth: ice40 zynq

# No bitstream unless timing is met
ice40: $(OUT)/ice40.asc
	@rm -f $(OUT)/ice40.bin
	@python3 boards/check_timing.py $(OUT)/report.json $(OUT)/ice40.sdf $(PIXEL_HZ)
	@icepack $< $(OUT)/ice40.bin

zynq: $(OUT)/zynq.json
	@echo 'Zynq-7000, both cores, before placement:'
	@grep -E '^ +[A-Z][A-Z0-9_]+ +[0-9]+$$' $(OUT)/zynq.cells

packages:
	@../testing/packages/install gateware synth
	@mkdir -p $(OUT)

$(OUT)/ice40.json: boards/ccd_ice40.v $(TIMING) $(HEADERS) Makefile | packages
	$(call yosys,ccd_ice40,synth_ice40)

$(OUT)/zynq.json: boards/ccd_zynq.v $(TIMING) $(CAPTURE) $(HEADERS) Makefile | packages
	$(call yosys,ccd_zynq,synth_xilinx -family xc7 -flatten)

$(OUT)/ice40.pcf: boards/ccd_ice40.pcf Makefile | packages
	@awk '1; END { mhz = $(PIXEL_HZ) / 1e6; print "set_frequency clk", mhz; \
		print "set_frequency phase_clk", 8 * mhz }' $< > $@

$(OUT)/ice40.asc: $(OUT)/ice40.json $(OUT)/ice40.pcf
	@echo 'Placing and routing $@'
	@nextpnr-ice40 -q -l $(OUT)/nextpnr.log --hx8k --package ct256 --seed 1 --json $< \
		--pcf $(OUT)/ice40.pcf --asc $@ --report $(OUT)/report.json --sdf $(OUT)/ice40.sdf
