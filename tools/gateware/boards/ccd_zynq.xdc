# SPDX-License-Identifier: GPL-2.0
# Example constraints for ccd_zynq on the Pmod headers of a Zybo Z7-20. Use
# the copy that "make synth" writes, where the next line has its PIXEL_HZ, and
# give the top the same value.
set pixel_hz 18000000

create_clock -name oscillator -period [expr {0.5e9 / $pixel_hz}] [get_ports oscillator]
create_clock -name fclk0 -period 10.000 [get_pins {processor/FCLKCLK[0]}]

# Not false paths: the bits of a Gray code must arrive within a clock of each other.
set pixel_clock [get_clocks -of_objects [get_pins mmcm/CLKOUT1]]
set_max_delay -datapath_only -from $pixel_clock -to [get_clocks fclk0] 10.000
set_max_delay -datapath_only -from [get_clocks fclk0] -to $pixel_clock 10.000

# The pads. The host chooses when DATACLK moves, so the AFE's bus has a budget
# and no fixed relation to the clock. ccd_ice40 is held to the same figures.
set slow_pins [get_ports {v_driver[*] afe_control[*] auxiliary[*]}]
set_max_delay -datapath_only -from [get_ports {afe_data[*] afe_control[4]}] 10.000
set_max_delay -datapath_only -from $pixel_clock -to $slow_pins 15.000
set_max_delay -datapath_only -from [get_clocks fclk0] -to [get_ports {v_driver[*]}] 15.000
set_max_delay -datapath_only -from $pixel_clock -to [get_ports {fast[*]}] 15.000
# These are read through two flip-flops, or move once in milliseconds.
set_false_path -from [get_ports {trigger v_driver[*] fast[*] auxiliary[*]}]
set_false_path -from [get_ports {afe_control[0] afe_control[1] afe_control[2] afe_control[3]}]
set_false_path -to [get_ports {rails[*]}]

set_property IOSTANDARD LVCMOS33 [get_ports *]
set_property SLEW FAST [get_ports {fast[*]}]
set_property PULLUP TRUE [get_ports {v_driver[*]}]
set_property PULLDOWN TRUE [get_ports {rails[*]}]

# JA
set_property PACKAGE_PIN N15 [get_ports {rails[0]}]         ;# VDD
set_property PACKAGE_PIN L14 [get_ports {rails[1]}]         ;# VH
set_property PACKAGE_PIN K16 [get_ports {rails[2]}]         ;# VL
set_property PACKAGE_PIN K14 [get_ports {rails[3]}]         ;# VSUB
set_property PACKAGE_PIN N16 [get_ports {auxiliary[0]}]     ;# AMP_LOW
set_property PACKAGE_PIN L15 [get_ports {auxiliary[1]}]     ;# SHUTTER
set_property PACKAGE_PIN J16 [get_ports {auxiliary[2]}]     ;# SUB_BIAS
set_property PACKAGE_PIN J14 [get_ports {v_driver[8]}]      ;# XSUB

# JB
set_property PACKAGE_PIN V8 [get_ports {fast[0]}]           ;# H1
set_property PACKAGE_PIN W8 [get_ports {fast[1]}]           ;# H2
set_property PACKAGE_PIN U7 [get_ports {fast[2]}]           ;# RG
set_property PACKAGE_PIN V7 [get_ports {fast[3]}]           ;# SHP
set_property PACKAGE_PIN Y7 [get_ports {oscillator}]
set_property PACKAGE_PIN Y6 [get_ports {fast[4]}]           ;# SHD
set_property PACKAGE_PIN V6 [get_ports {fast[5]}]           ;# DATACLK
set_property PACKAGE_PIN W6 [get_ports {afe_control[0]}]    ;# CLPOB

# JC
set_property PACKAGE_PIN V15 [get_ports {afe_data[0]}]
set_property PACKAGE_PIN W15 [get_ports {afe_data[1]}]
set_property PACKAGE_PIN T11 [get_ports {afe_data[2]}]
set_property PACKAGE_PIN T10 [get_ports {afe_data[3]}]
set_property PACKAGE_PIN W14 [get_ports {afe_data[4]}]
set_property PACKAGE_PIN Y14 [get_ports {afe_data[5]}]
set_property PACKAGE_PIN T12 [get_ports {afe_data[6]}]
set_property PACKAGE_PIN U12 [get_ports {afe_data[7]}]

# JD
set_property PACKAGE_PIN T14 [get_ports {afe_data[8]}]
set_property PACKAGE_PIN T15 [get_ports {afe_data[9]}]
set_property PACKAGE_PIN P14 [get_ports {afe_data[10]}]
set_property PACKAGE_PIN R14 [get_ports {afe_data[11]}]
set_property PACKAGE_PIN U14 [get_ports {afe_control[1]}]   ;# PBLK
set_property PACKAGE_PIN U15 [get_ports {afe_control[2]}]   ;# SL
set_property PACKAGE_PIN V17 [get_ports {afe_control[3]}]   ;# SCK
set_property PACKAGE_PIN V18 [get_ports {afe_control[4]}]   ;# SDATA

# JE
set_property PACKAGE_PIN V12 [get_ports {v_driver[0]}]      ;# XV1
set_property PACKAGE_PIN W16 [get_ports {v_driver[1]}]      ;# XV2
set_property PACKAGE_PIN J15 [get_ports {v_driver[2]}]      ;# XV3
set_property PACKAGE_PIN H15 [get_ports {v_driver[3]}]      ;# XV4
set_property PACKAGE_PIN V13 [get_ports {v_driver[4]}]      ;# XSG1A
set_property PACKAGE_PIN U17 [get_ports {v_driver[5]}]      ;# XSG1B
set_property PACKAGE_PIN T17 [get_ports {v_driver[6]}]      ;# XSG3A
set_property PACKAGE_PIN Y17 [get_ports {v_driver[7]}]      ;# XSG3B

# The Pmods are full, so these use the 3.3 V lines of the Pcam connector.
set_property PACKAGE_PIN G20 [get_ports {trigger}]
set_property PACKAGE_PIN G19 [get_ports {auxiliary[3]}]     ;# STROBE
set_property PACKAGE_PIN F20 [get_ports {auxiliary[4]}]     ;# SYNC
