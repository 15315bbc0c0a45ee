// SPDX-License-Identifier: GPL-2.0
// I2C target, up to 400 kHz, sampled by the pixel clock. A write is a 16-bit
// word address and then data; a read goes on from that address.
`default_nettype none

module ccd_timing_i2c #(
	parameter [6:0] ADDRESS = 7'h3c
) (
	input  wire       clk,
	input  wire       scl,
	input  wire       sda,
	output reg        sda_pull,

	output reg        restart,
	output reg        put,
	output reg  [7:0] put_byte,
	output reg        take,
	input  wire [7:0] take_byte
);
	localparam [1:0] IDLE = 0, ADDRESSING = 1, WRITING = 2, READING = 3;

	wire [1:0] pins;
	reg  [1:0] last_pins = 2'b11;
	// Filtered levels, newest in bit 0
	reg  [2:0] clock = 3'b111, data = 3'b111;
	reg  [1:0] state = IDLE;
	reg  [3:0] bits = 0;
	reg  [6:0] sending = 0;

	// SDA may move just as SCL falls, so SCL must stay high a sample longer.
	wire start_or_stop = &clock && data[2] != data[1];
	wire rose = clock[2:1] == 2'b01;
	wire fell = clock[1:0] == 2'b10;

	initial {sda_pull, restart, put, take} = 0;

	ccd_cdc_sync #(.WIDTH(2)) pin_sync (.clk(clk), .in({scl, sda}), .out(pins));

	always @(posedge clk) begin
		{restart, put, take} <= 0;
		if (start_or_stop) begin
			state <= data[1] ? IDLE : ADDRESSING;
			bits <= 0;
			sda_pull <= 0;
		end else if (state != IDLE && rose) begin
			bits <= bits + 1;
			if (bits < 8)
				put_byte <= {put_byte[6:0], data[0]};
			else if (state == READING && data[0])
				state <= IDLE;
		end else if (state != IDLE && fell) begin
			sda_pull <= 0;
			if (bits == 8) begin
				put <= state == WRITING;
				sda_pull <= state == WRITING;
				if (state == ADDRESSING) begin
					state <= IDLE;
					if (put_byte[7:1] == ADDRESS) begin
						state <= put_byte[0] ? READING : WRITING;
						restart <= !put_byte[0];
						sda_pull <= 1;
					end
				end
			end else if (bits == 9) begin
				bits <= 0;
				take <= state == READING;
				sda_pull <= state == READING && !take_byte[7];
				sending <= take_byte[6:0];
			end else if (state == READING) begin
				sda_pull <= !sending[6];
				sending <= sending << 1;
			end
		end

		// A level counts once it has been seen twice, which drops spikes.
		clock <= {clock[1:0], pins[1] == last_pins[1] ? pins[1] : clock[0]};
		data <= {data[1:0], pins[0] == last_pins[0] ? pins[0] : data[0]};
		last_pins <= pins;
	end
endmodule

`default_nettype wire
