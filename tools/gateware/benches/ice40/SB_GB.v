// SPDX-License-Identifier: GPL-2.0
// Stands in for the iCE40's global buffer.
`default_nettype none

module SB_GB (
	input  wire USER_SIGNAL_TO_GLOBAL_BUFFER,
	output wire GLOBAL_BUFFER_OUTPUT
);
	assign GLOBAL_BUFFER_OUTPUT = USER_SIGNAL_TO_GLOBAL_BUFFER;
endmodule

`default_nettype wire
