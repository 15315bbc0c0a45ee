// SPDX-License-Identifier: GPL-2.0
// Clock crossing: the SPI target, which runs on SCK itself and so at any pixel
// clock. It takes a command and sends a block. Command and answer each hold
// still while a handshake crosses, for which the block's four constant words
// leave time. Words travel low byte first, and bytes highest bit first.
`default_nettype none
`include "ccd_spi_regs.vh"

module ccd_spi_cdc_target #(
	parameter DEPTH = 6144,
	parameter BITS = $clog2(DEPTH)
) (
	input  wire            cs_n,
	input  wire            sck,
	input  wire            mosi,
	output wire            miso,

	output reg             request,
	output reg  [1:0]      operation,
	output reg  [15:0]     wanted_sequence,
	output reg  [13:0]     length,
	output reg  [13:0]     width,

	input  wire            acknowledge,
	input  wire            enabled,
	input  wire            running,
	input  wire [3:0]      faults,
	input  wire [15:0]     block_sequence,
	input  wire [BITS-1:0] start,
	input  wire [13:0]     count,
	input  wire [13:0]     backlog,
	input  wire [31:0]     answered_at,

	output wire            fetch,
	output reg  [BITS-1:0] address,
	input  wire [15:0]     stored_word
);
	// A word is loaded as the one before it ends.
	localparam [3:0]  BLOCK = `CCDS_COMMAND_WORDS - 1;
	localparam [3:0]  PAYLOAD = BLOCK + `CCDS_BLOCK_PAYLOAD;
	localparam [31:0] ID = `CCDS_ID_VALUE;
	localparam [15:0] SIZE = DEPTH;

	reg [3:0]  bit_index = 0, word_index = 0;
	reg [31:0] crc = ~0;
	reg [14:0] receiving = 0;
	reg [15:0] sending = 0, new_sequence = 0;
	reg [13:0] new_length = 0, new_width = 0, words_left = 0;
	reg [1:0]  new_operation = 0;
	reg        accepted = 0, posted = 0, answered = 0;
	wire       acknowledge_seen;

	ccd_cdc_sync acknowledge_sync (.clk(sck), .in(acknowledge), .out(acknowledge_seen));

	function [15:0] swapped(input [15:0] word);
		swapped = {word[7:0], word[15:8]};
	endfunction

	function [15:0] header(input [3:0] index);
		begin
			header = 0;
			case (index)
			`CCDS_BLOCK_ID:     header = ID[15:0];
			`CCDS_BLOCK_ID + 1: header = ID[31:16];
			`CCDS_BLOCK_VERSION: begin
				header[`CCDS_BLOCK_VERSION_MAJOR] = `CCDS_MAJOR_VALUE;
				header[`CCDS_BLOCK_VERSION_MINOR] = `CCDS_MINOR_VALUE;
			end
			`CCDS_BLOCK_DEPTH: header = SIZE;
			`CCDS_BLOCK_STATUS: begin
				header[`CCDS_BLOCK_STATUS_ACCEPTED] = accepted;
				header[`CCDS_BLOCK_STATUS_ANSWERED] = answered;
				header[`CCDS_BLOCK_STATUS_ENABLED] = enabled;
				header[`CCDS_BLOCK_STATUS_RUNNING] = running;
				header[`CCDS_BLOCK_STATUS_FAULT] = faults;
			end
			`CCDS_BLOCK_SEQUENCE: header = block_sequence;
			`CCDS_BLOCK_COUNT:    header = {2'b0, words_left};
			`CCDS_BLOCK_BACKLOG:  header = {2'b0, backlog};
			`CCDS_BLOCK_TIME:     header = answered_at[15:0];
			`CCDS_BLOCK_TIME + 1: header = answered_at[31:16];
			default: ;
			endcase
		end
	endfunction

	wire [15:0] received = swapped({receiving, mosi});
	wire        checked_bit = word_index <= BLOCK ? mosi : miso;
	wire [31:0] next_crc = crc << 1 ^ (crc[31] != checked_bit ? `CCDS_CRC_POLYNOMIAL : 0);

	initial {request, operation} = 0;

	// MISO moves just after the host has sampled it, which gives it a whole period.
	assign miso = sending[15];
	assign fetch = bit_index == 8;

	always @(posedge sck or posedge cs_n)
		if (cs_n) begin
			{bit_index, word_index} <= 0;
			crc <= ~0;
		end else begin
			bit_index <= bit_index + 1;
			crc <= next_crc;
			if (&bit_index && word_index != PAYLOAD)
				word_index <= word_index + 1;
			if (&bit_index && word_index == BLOCK)
				crc <= ~0;
		end

	always @(posedge sck) begin
		receiving <= {receiving[13:0], mosi};
		sending <= sending << 1;

		if (&bit_index && word_index == PAYLOAD) begin
			if (words_left != 0) begin
				sending <= swapped(stored_word);
				address <= address == SIZE[BITS-1:0] - 1'b1 ? 0 : address + 1;
				words_left <= words_left - 1;
			end else
				// Sending a CRC shifts it, so this gives both halves and then zeros.
				sending <= next_crc[31:16];
		end else if (&bit_index) begin
			sending <= swapped(header(word_index - BLOCK));

			case (word_index)
			`CCDS_COMMAND_OPERATION: new_operation <= received[1:0];
			`CCDS_COMMAND_SEQUENCE:  new_sequence <= received;
			`CCDS_COMMAND_LENGTH:    new_length <= received[13:0];
			`CCDS_COMMAND_WIDTH:     new_width <= received[13:0];
			BLOCK:                   accepted <= crc == {mosi, 31'b0};
			BLOCK + `CCDS_BLOCK_STATUS: begin
				words_left <= answered ? count : 0;
				address <= start;
			end
			default: ;
			endcase
		end else if (word_index == BLOCK + 1 && bit_index == 0) begin
			// A READ must not displace a START that waits for the pixel clock.
			posted <= 0;
			if (accepted && new_operation != `CCDS_OP_IDENTIFY &&
			    (new_operation != `CCDS_OP_READ || request == acknowledge_seen)) begin
				{operation, wanted_sequence} <= {new_operation, new_sequence};
				{length, width} <= {new_length, new_width};
				request <= !acknowledge_seen;
				posted <= 1;
			end
		end else if (word_index == BLOCK + `CCDS_BLOCK_STATUS)
			answered <= posted && request == acknowledge_seen;
	end
endmodule

`default_nettype wire
