// SPDX-License-Identifier: GPL-2.0
// The AXI4 write master, and the last word on where data may go: a burst that
// leaves the buffer is dropped, whatever the stages before it asked for.
`default_nettype none

module ccd_capture_writer (
	input  wire        clk,
	input  wire        reset,
	input  wire [31:6] base,
	input  wire [25:0] size,

	input  wire        burst_valid,
	input  wire [23:0] burst_word,
	input  wire [3:0]  burst_length,
	output wire        pop_burst,
	input  wire [3:0]  strobes,
	output wire        pop_beat,

	output wire        idle,
	output wire        bus_error,
	output wire        out_of_range,

	output reg  [31:0] awaddr,
	output reg  [3:0]  awlen,
	output reg         awvalid,
	input  wire        awready,
	output wire [3:0]  wstrb,
	output wire        wlast,
	output wire        wvalid,
	input  wire        wready,
	input  wire        bfailed,
	input  wire        bvalid
);
	reg       sending = 0, dropping = 0;
	reg [3:0] beats_left = 0, last_strobes = 0, unanswered = 0;

	wire [24:0] last_word = {1'b0, burst_word} + {21'b0, burst_length};
	wire in_range = {last_word, 2'b00} < {1'b0, size};
	wire answered = bvalid && unanswered != 0;

	initial awvalid = 0;

	// A burst is queued with or after its beats, so they are always there.
	assign pop_burst = burst_valid && !sending && !awvalid && !(&unanswered);
	assign pop_beat = sending && (dropping || wready);
	assign wvalid = sending && !dropping;
	assign wlast = beats_left == 0;
	assign wstrb = wlast ? strobes & last_strobes : strobes;
	assign idle = !burst_valid && !sending && !awvalid && unanswered == 0;
	assign bus_error = answered && bfailed;
	assign out_of_range = (pop_burst && !in_range) || (pop_beat && wstrb != strobes);

	always @(posedge clk) begin
		if (awready)
			awvalid <= 0;
		if (pop_beat) begin
			sending <= !wlast;
			beats_left <= beats_left - 1;
		end
		if (pop_burst) begin
			sending <= 1;
			dropping <= !in_range;
			beats_left <= burst_length;
			last_strobes <= last_word == {1'b0, size[25:2]} ? ~(4'hf << size[1:0]) : 4'hf;
			awaddr <= {base, 6'b0} + {6'b0, burst_word, 2'b00};
			awlen <= burst_length;
			awvalid <= in_range;
		end
		unanswered <= unanswered + {3'b0, pop_burst && in_range} - {3'b0, answered};
		if (reset)
			{sending, awvalid, unanswered} <= 0;
	end
endmodule

`default_nettype wire
