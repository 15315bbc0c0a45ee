# SPDX-License-Identifier: GPL-2.0
# Builds board.so in the current folder: make -f .../model/Makefile
# GATEWARE names another copy of the cores, and TIMING another vboard_timing.v.
#
# Each vboard_NAME.v becomes a model of its own, so that a resting core costs
# nothing. The C++ file that drives it includes "vboard_NAME.inc".
MODEL := $(dir $(lastword $(MAKEFILE_LIST)))
GATEWARE ?= $(MODEL)../../../gateware
IS_1_0 := $(shell grep -L pix_ready $(GATEWARE)/timing/ccd_timing.v)
# A copy may bring a wrapper of its own, which makes its own edges.
OWN_TIMING := $(wildcard $(GATEWARE)/vboard/vboard_timing.v)
TIMING ?= $(or $(OWN_TIMING),$(MODEL)$(if $(IS_1_0),core-1.0/)vboard_timing.v)
VERILATOR_INCLUDE := $(shell verilator --getenv VERILATOR_ROOT)/include

CORES := $(basename $(notdir $(wildcard $(MODEL)vboard_*.v)))
# A core that the chosen gateware lacks comes from this checkout.
FOLDERS := $(foreach top,$(GATEWARE) $(MODEL)../../../gateware, \
		$(sort $(dir $(wildcard $(top)/*/ccd_*.v))))
VERILOG := $(wildcard $(addsuffix *.v,$(FOLDERS)) $(addsuffix *.vh,$(FOLDERS)))

FLAGS := -fPIC -fvisibility=hidden -fno-math-errno -fno-trapping-math -MMD -MP
CFLAGS := $(FLAGS) -O3 -flto -Wall -Wextra -Werror -I$(MODEL)../qemu
# Verilator's code is straight and branches predictably; these passes only add spills.
CXXFLAGS := $(FLAGS) -O2 -fno-tree-vectorize -fno-tree-pre -fno-code-hoisting \
	    -fno-if-conversion -fno-tree-sink \
	    -I. -I$(MODEL)../qemu -I$(VERILATOR_INCLUDE) -I$(VERILATOR_INCLUDE)/vltstd
VERILATE := --cc -O3 -fno-split --x-assign fast --x-initial fast
VPATH := $(dir $(TIMING)) $(MODEL) $(VERILATOR_INCLUDE)

GLUE := $(notdir $(patsubst %.cpp,%.o,$(wildcard $(MODEL)*.cpp)))
OBJECTS := $(notdir $(patsubst %.c,%.o,$(wildcard $(MODEL)*.c))) $(GLUE) \
	   verilated.o verilated_threads.o

board.so: $(OBJECTS)
	$(CXX) $(CFLAGS) -shared -o $@ $^ -lm -pthread

$(GLUE): | $(addsuffix .inc,$(CORES))

# These cores use only rising edges. Told to take both, they need one
# evaluation for a clock instead of two: a tick is one change of the clock.
ONE_EDGE := $(if $(OWN_TIMING),,vboard_timing) vboard_axi

# The text of one model, rewritten only if it differs, so that a change in one
# core rebuilds no other.
$(addsuffix .sv,$(CORES)): %.sv: %.v $(VERILOG)
	verilator --xml-only -Wall --Mdir $*.xml $(addprefix -y ,$(FOLDERS)) $<
	verilator -E -P $(addprefix -I,$(FOLDERS)) \
		$$(sed -n '/<module_files>/,/<\/module_files>/s/.* filename="\([^"]*\)".*/\1/p' \
		   $*.xml/V$*.xml) >$@.new
	$(if $(filter $*,$(ONE_EDGE)),! grep negedge $@.new && sed -i s/posedge/edge/ $@.new)
	cmp -s $@.new $@ || mv $@.new $@

%.inc: %.sv $(MODEL)Makefile
	rm -rf $*
	verilator $(VERILATE) -Wno-fatal -Wno-lint --Mdir $* --top-module $* $<
	for file in $*/*.cpp; do echo "#include \"$$file\""; done >$@
	echo '#define ROOT(part) V$*___024root##part' >>$@
	$(if $(filter $*,$(ONE_EDGE)),echo '#define ONE_EDGE' >>$@)
	! grep -q VicoTriggered $*/*root.h || echo '#define HAS_INPUT_LOGIC' >>$@

# The registers of the timing core that count while it rests; see leap.c.
COUNTERS := now|[a-z_]*started_at|pulses_left|repeats|stack|waited

fpga.o: counters.inc
counters.inc: vboard_timing.inc
	sed -En 's/.*Data..([0-9]+):0.* (\w+DOT__($(COUNTERS)));/add_counter(fpga, root->\2, \1 + 1);/p' \
		vboard_timing/*root.h >$@
	sed -En 's/.* (\w+DOT__now);/#define CORE_TIME \1/p' vboard_timing/*root.h >>$@

.DELETE_ON_ERROR:
-include $(OBJECTS:.o=.d)
