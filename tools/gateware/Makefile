# SPDX-License-Identifier: GPL-2.0
# make synth [PIXEL_HZ=18000000]: the iCE40 bitstreams and a Zynq netlist.
PIXEL_HZ ?= 18000000
OUT := ../../build/gateware/$(PIXEL_HZ)

# What the driver accepts, and what the PLL and MMCM settings are worked out for
ifneq ($(shell test "$(PIXEL_HZ)" -ge 6500000 -a "$(PIXEL_HZ)" -le 18360000 2>&1 && echo ok),ok)
$(error PIXEL_HZ must be a whole number from 6500000 to 18360000)
endif

TIMING := $(wildcard common/*.v common/*.vh timing/*.v) boards/ccd_head_pins.v
CAPTURE := $(wildcard capture/*.v capture/*.vh)

# A top ccd_NAME is boards/ccd_NAME.v and .pcf, with the files in
# ccd_NAME_SOURCES. "make NAME" builds NAME.bin. A board.mk may add one.
ICE40_TOPS := ccd_ice40
include $(wildcard */board.mk)
ICE40 := $(ICE40_TOPS:ccd_%=%)

# $(1): the top level; $(2): the synthesis command
yosys = @echo 'Synthesising $@'; \
	yosys -q -w 'tri-state|floating point parameter|Resizing cell port.*\.[0-9]\.' \
	-l $(basename $@).log \
	-p 'read_verilog -defer $(addprefix -I,$(sort $(dir $(filter %.vh,$^)))) $(filter %.v,$^)' \
	-p 'chparam -set PIXEL_HZ $(PIXEL_HZ) $$abstract\$(1); $(2) -top $(1); check -assert' \
	-p 'tee -q -o $(basename $@).cells stat; write_json $@'

.PHONY: synth zynq packages $(ICE40)
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

synth: $(ICE40) zynq

# No bitstream unless timing is met
$(ICE40): %: $(OUT)/%.asc
	@rm -f $(OUT)/$*.bin
	@python3 boards/check_timing.py $(OUT)/$*.report $(OUT)/$*.sdf $(PIXEL_HZ)
	@icepack $< $(OUT)/$*.bin

zynq: $(OUT)/zynq.json $(OUT)/zynq.xdc
	@echo 'Zynq-7000, both cores, before placement:'
	@grep -E '^ +[A-Z][A-Z0-9_]+ +[0-9]+$$' $(OUT)/zynq.cells

packages:
	@../testing/packages/install gateware synth
	@mkdir -p $(OUT)

$(OUT)/zynq.json: $(wildcard boards/ccd_zynq*.v) $(TIMING) $(CAPTURE) Makefile | packages
	$(call yosys,ccd_zynq,synth_xilinx -family xc7 -flatten)

$(OUT)/zynq.xdc: boards/ccd_zynq.xdc Makefile | packages
	@sed 's/^set pixel_hz .*/set pixel_hz $(PIXEL_HZ)/' $< > $@

$(OUT)/%.json: boards/ccd_%.v boards/ccd_ice40_head.v $(TIMING) $$(ccd_$$*_SOURCES) Makefile \
	       | packages
	$(call yosys,ccd_$*,synth_ice40)

$(OUT)/%.pcf: boards/ccd_%.pcf Makefile | packages
	@awk '1; END { mhz = $(PIXEL_HZ) / 1e6; print "set_frequency clk", mhz; \
		print "set_frequency head.phase_clk", 8 * mhz }' $< > $@

$(OUT)/%.asc: $(OUT)/%.json $(OUT)/%.pcf
	@echo 'Placing and routing $@'
	@nextpnr-ice40 -q -l $(OUT)/$*.routing --hx8k --package ct256 --seed 1 --json $< \
		--pcf $(OUT)/$*.pcf --asc $@ --report $(OUT)/$*.report --sdf $(OUT)/$*.sdf
