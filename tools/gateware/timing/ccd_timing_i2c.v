// SPDX-License-Identifier: GPL-2.0
// I2C target, up to 400 kHz, sampled by the pixel clock. A write is a 16-bit
// word address and then data; a read goes on from that address.
`default_nettype none

module ccd_timing_i2c #(
	parameter [6:0] ADDRESS = 7'h3c,
	parameter CLK_HZ = 18_000_000
) (
	input  wire       clk,
	input  wire       scl,
	input  wire       sda,
	output reg        sda_pull,

	output wire       reading,
	output reg        restart,
	output reg        put,
	output reg  [7:0] put_byte,
	output reg        take,
	input  wire [7:0] take_byte
);
	localparam [1:0] IDLE = 0, ADDRESSING = 1, WRITING = 2, READING = 3;
	localparam [1:0] ROSE = 2'b01, FELL = 2'b10;
	// SCL may take 300 ns to fall, and devices may see it do so that far apart.
	localparam HOLD = (3 * CLK_HZ + 9_999_999) / 10_000_000;
	// An answer takes four clocks as it is.
	localparam LATE = HOLD > 4 ? HOLD - 4 : 0;

	wire [1:0]      pins;
	reg  [1:0]      last_pins = 2'b11;
	// Filtered levels, newest in bit 0
	reg  [HOLD+1:0] clock = {HOLD+2{1'b1}}, data = {HOLD+2{1'b1}};
	reg  [1:0]      state = IDLE;
	reg  [3:0]      bits = 0;
	reg  [6:0]      sending = 0;
	// Both lines have been high for as long as is remembered.
	reg             quiet = 0;

	initial {sda_pull, restart, put, take} = 0;

	ccd_cdc_sync #(.WIDTH(2)) pin_sync (.clk(clk), .in({scl, sda}), .out(pins));

	assign reading = state == READING;

	always @(posedge clk)
		if (!quiet || pins != 2'b11) begin
			{restart, put, take} <= 0;
			// A start or a stop, then SCL rising, then SCL falling
			if (&clock && data[HOLD+1] != data[HOLD]) begin
				state <= data[HOLD] ? IDLE : ADDRESSING;
				bits <= 0;
				sda_pull <= 0;
			end else if (state != IDLE && clock[2:1] == ROSE) begin
				if (bits < 8)
					put_byte <= {put_byte[6:0], data[0]};
				else if (state == READING && data[0])
					state <= IDLE;
				bits <= bits + 1;
			end else if (state != IDLE && clock[LATE +: 2] == FELL) begin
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

			quiet <= &{pins, last_pins, clock, data};
			// A level counts once it has been seen twice, which drops spikes.
			clock <= {clock[HOLD:0], pins[1] == last_pins[1] ? pins[1] : clock[0]};
			data <= {data[HOLD:0], pins[0] == last_pins[0] ? pins[0] : data[0]};
			last_pins <= pins;
		end
endmodule

`default_nettype wire
