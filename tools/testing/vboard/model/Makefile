# SPDX-License-Identifier: GPL-2.0
# Builds board.so in the current folder: make -f .../model/Makefile
MODEL := $(dir $(lastword $(MAKEFILE_LIST)))
GATEWARE := $(MODEL)../../../gateware
VERILATOR_INCLUDE := $(shell verilator --getenv VERILATOR_ROOT)/include

FLAGS := -O3 -fPIC -fvisibility=hidden -flto -fno-math-errno -fno-trapping-math
CFLAGS := $(FLAGS) -Wall -Wextra -Werror -I$(MODEL)../qemu
# Verilator's code is straight and branches predictably; these passes only add spills.
CXXFLAGS := $(FLAGS) -O2 -fno-tree-vectorize -fno-tree-pre -fno-code-hoisting \
	    -fno-if-conversion -fno-tree-sink -ftls-model=initial-exec \
	    -Iverilated -I$(VERILATOR_INCLUDE) -I$(VERILATOR_INCLUDE)/vltstd
VPATH := $(MODEL) $(VERILATOR_INCLUDE)

board.so: $(notdir $(patsubst %.c,%.o,$(wildcard $(MODEL)*.c))) fpga.o cores.o \
	  verilated.o verilated_threads.o
	$(CXX) $(FLAGS) -shared -o $@ $^ -lm -pthread

cores.cpp: vboard_fpga.v
	verilator --cc -Wall -O3 -fno-split -fno-localize --x-assign fast --x-initial fast \
		--Mdir verilated $(addprefix -y $(GATEWARE)/,common timing capture) $<
	for file in verilated/*.cpp; do echo "#include \"$$file\""; done > $@

fpga.o: | cores.cpp
