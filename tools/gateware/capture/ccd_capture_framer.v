// SPDX-License-Identifier: GPL-2.0
// Follows the tokens through a buffer: says where each sample goes, checks the
// field's shape and record, and reports once memory has it all.
`default_nettype none
`include "ccd_regs.vh"
`include "ccd_capture_tokens.vh"

module ccd_capture_framer (
	input  wire        clk,
	input  wire        reset,
	input  wire        enable,
	input  wire        wide,
	input  wire        weave,
	input  wire        second_on_top,
	input  wire [15:0] width,
	input  wire [15:0] lines,
	input  wire [15:0] stride,

	input  wire        token_valid,
	input  wire [2:0]  kind,
	input  wire [15:0] data,
	output wire        pop,

	input  wire        ready,
	output wire        store,
	output wire        flush,
	output reg  [25:0] offset,
	input  wire        written,
	input  wire        bus_error,
	input  wire        out_of_range,

	output wire        store_record,
	output reg  [4:0]  record_index,

	input  wire        have_buffer,
	output wire        busy,
	output wire        finished,
	output reg  [4:0]  errors,
	output reg         second,
	output reg         frame_started,
	output reg  [31:0] number
);
	localparam [2:0] IDLE = 0, FIELD = 1, BETWEEN = 2, FLUSH = 3, DRAIN = 4;

	reg [2:0]  state = IDLE;
	reg [15:0] column = 0, row = 0, sum = 0;
	reg [25:0] row_offset = 0;

	wire opens = kind == `TOKEN_FIRST_FIELD || kind == `TOKEN_SECOND_FIELD;
	wire opens_second = kind == `TOKEN_SECOND_FIELD;
	wire continues = state == BETWEEN && opens_second && data == number[15:0];
	wire in_field = pop && state == FIELD;
	wire fits = column < width && row < lines;
	wire [25:0] first_row = weave && opens_second != second_on_top ? {10'b0, stride} : 0;
	wire [25:0] next_row = row_offset + ({10'b0, stride} << weave);

	// A field that cuts a buffer short waits, and then starts the next one.
	wire cuts_short = token_valid && opens && !continues &&
			  (state == FIELD || state == BETWEEN);

	assign pop = token_valid && !cuts_short &&
		     (state == IDLE || state == BETWEEN || (state == FIELD && ready));
	assign store = in_field && kind == `TOKEN_SAMPLE && fits;
	assign flush = (in_field && kind == `TOKEN_LINE_END) || (state == FLUSH && ready);
	assign store_record = in_field && kind == `TOKEN_RECORD;
	assign busy = state != IDLE;
	assign finished = state == DRAIN && written;

	always @(posedge clk) begin
		frame_started <= 0;

		if (pop && opens) begin
			// The bus carries the low half of the number.
			number <= number + {16'b0, data - number[15:0]};
			frame_started <= enable && !opens_second;
			if (continues || (have_buffer && !(weave && opens_second))) begin
				state <= FIELD;
				second <= opens_second;
				{column, row, sum, record_index} <= 0;
				offset <= first_row;
				row_offset <= first_row;
			end
		end else if (pop && busy && kind == `TOKEN_LOST) begin
			errors[`CCDC_RESULT_OVERFLOW] <= 1;
			errors[`CCDC_RESULT_NO_RECORD] <= 1;
			state <= FLUSH;
		end else if (in_field)
			case (kind)
			`TOKEN_SAMPLE:
				if (fits) begin
					column <= column + 1;
					offset <= offset + (wide ? 2 : 1);
				end else
					errors[`CCDC_RESULT_LONG] <= 1;
			`TOKEN_LINE_END:
				if (row < lines) begin
					if (column != width)
						errors[`CCDC_RESULT_SHORT] <= 1;
					column <= 0;
					row <= row + 1;
					offset <= next_row;
					row_offset <= next_row;
				end
			`TOKEN_RECORD: begin
				sum <= sum + data;
				if (!(&record_index))
					record_index <= record_index + 1;
			end
			default: begin
				if (row != lines)
					errors[`CCDC_RESULT_SHORT] <= 1;
				if (!(&sum))
					errors[`CCDC_RESULT_NO_RECORD] <= 1;
				state <= weave && !second && column == 0 ? BETWEEN : FLUSH;
			end
			endcase

		if (cuts_short || (!enable && (state == FIELD || state == BETWEEN))) begin
			errors[`CCDC_RESULT_SHORT] <= 1;
			errors[`CCDC_RESULT_NO_RECORD] <= 1;
			state <= FLUSH;
		end
		if (state == FLUSH && ready)
			state <= DRAIN;
		if (bus_error)
			errors[`CCDC_RESULT_BUS_ERROR] <= 1;
		if (out_of_range)
			errors[`CCDC_RESULT_LONG] <= 1;
		if (finished || reset) begin
			state <= IDLE;
			errors <= 0;
		end
		if (!enable)
			number <= 0;
	end
endmodule

`default_nettype wire
