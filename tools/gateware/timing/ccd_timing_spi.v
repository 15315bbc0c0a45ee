// SPDX-License-Identifier: GPL-2.0
// SPI target, mode 0, sampled by the pixel clock: SCK may reach a sixth of it.
// A transfer is a 16-bit word address (bit 15 set to read), a pad byte, data.
`default_nettype none

module ccd_timing_spi (
	input  wire       clk,
	input  wire       cs_n,
	input  wire       sck,
	input  wire       mosi,
	output wire       miso,

	output reg        reading,
	output reg        restart,
	output reg        put,
	output reg  [7:0] put_byte,
	output reg        take,
	input  wire [7:0] take_byte
);
	localparam PAD = 2, DATA = 3;

	wire      selected, clock, data;
	reg       was_selected = 0, last_clock = 0;
	reg [2:0] bits = 0;
	reg [1:0] stage = 0;
	reg [7:0] sending = 0;

	initial {reading, restart, put, take} = 0;

	ccd_cdc_sync #(.WIDTH(3)) pin_sync (
		.clk(clk), .in({!cs_n, sck, mosi}), .out({selected, clock, data}));

	assign miso = sending[7];

	always @(posedge clk)
		if (selected || was_selected) begin
			restart <= !was_selected;
			put <= 0;
			take <= 0;
			if (!selected) begin
				bits <= 0;
				stage <= 0;
				reading <= 0;
			end else if (clock && !last_clock) begin
				// MISO moves just after the controller has sampled it.
				sending <= sending << 1;
				if (bits == 7) begin
					put <= stage < PAD || (stage == DATA && !reading);
					if (stage >= PAD && reading) begin
						sending <= take_byte;
						take <= 1;
					end
					if (stage == 0)
						reading <= put_byte[6];
					if (stage != DATA)
						stage <= stage + 1;
				end
				put_byte <= {put_byte[6:0], data};
				bits <= bits + 1;
			end
			last_clock <= clock && selected;
			was_selected <= selected;
		end
endmodule

`default_nettype wire
