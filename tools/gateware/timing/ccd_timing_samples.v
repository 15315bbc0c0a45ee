// SPDX-License-Identifier: GPL-2.0
// Takes samples off the AFE's bus, and holds each pixel's marks back until its
// sample has come through the output stage and the AFE.
`default_nettype none

module ccd_timing_samples (
	input  wire        clk,
	input  wire        running,
	input  wire [3:0]  beat,
	input  wire [4:0]  pipeline,
	input  wire        bytes,
	input  wire [3:0]  take,
	input  wire [3:0]  take_high,
	input  wire [15:0] afe_data,

	// A clock after the step that they belong to
	input  wire        is_open,
	input  wire        in_window,
	input  wire        in_black,
	input  wire        complete,

	output reg  [15:0] sample,
	// For one clock: the sample is new, and not the first half of a pair.
	output reg         fresh,
	output reg         of_frame,
	output reg         of_window,
	output reg         of_black
);
	// Bit n belongs to the pixel n before the one at the pins.
	reg [31:0] frames = 0, windows = 0, blacks = 0, completes = 0;
	reg [3:0]  marks_beat = 0, pins_beat = 0;
	reg [7:0]  high_byte = 0;

	initial {sample, fresh, of_frame, of_window, of_black} = 0;

	always @(posedge clk) begin
		if (!running) begin
			frames <= 0;
			of_frame <= 0;
		end else if (is_open || frames != 0 || of_frame) begin
			if (pins_beat == take) begin
				sample <= bytes ? {high_byte, afe_data[15:8]} : afe_data;
				fresh <= completes[pipeline];
				of_frame <= frames[pipeline];
				of_window <= windows[pipeline];
				of_black <= blacks[pipeline];
			end else
				fresh <= 0;
			if (bytes && pins_beat == take_high)
				high_byte <= afe_data[15:8];

			if (marks_beat == 0) begin
				frames <= {frames[30:0], is_open};
				windows <= {windows[30:0], in_window};
				blacks <= {blacks[30:0], in_black};
				completes <= {completes[30:0], complete};
			end
		end
		pins_beat <= marks_beat;
		marks_beat <= beat;
	end
endmodule

`default_nettype wire
