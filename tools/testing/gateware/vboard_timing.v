// SPDX-License-Identifier: GPL-2.0
// Puts ccd_ice40_head, with its output stage and pads, in the virtual board's
// place for the bare timing core. It is built for the ICX076AK's clock.
//
// The board wants a clock's levels before it has run, so all that goes to the
// head gets there one clock late, and samples come back one later than usual.
`default_nettype none

module vboard_timing (
	input  wire         clk,
	input  wire         host_clk,
	input  wire         ref_clk,
	input  wire [9:0]   pulse_ticks,
	input  wire [8:0]   inputs,
	output reg  [20:0]  pins,
	output wire [20:0]  pixel_bus,
	input  wire [24:0]  pads,
	output wire [191:0] waves,
	output wire [5:0]   phases,
	input  wire [15:0]  afe_data,
	output wire         spi_miso,
	output wire         i2c_sda_pull
);
	localparam PIXEL_HZ = 6_750_000;

	// Each change of clk makes 16 of phase_clk. The first makes only six, which
	// bring the head's divider to where its clock is about to rise.
	reg  [4:0] phase = 10;
	wire       phase_clk = phase[0];

	always @(edge clk or edge phase_clk)
		if (phase[4] != clk)
			phase <= phase + 1;

	wire [24:0] wires;
	wire        head_clk, locked;
	wire        unused = ^{host_clk, pulse_ticks, inputs[8], afe_data[3:0], head_clk, locked};

	// The board's resistors
	assign wires = head.drive ? 25'bz : pads;

	ccd_ice40_head #(.PIXEL_HZ(PIXEL_HZ), .REF_HZ(PIXEL_HZ / 2)) head (
		.oscillator(phase_clk), .ref_clk(ref_clk), .reset_n(inputs[0]),
		.clk(head_clk), .locked(locked),
		.spi_cs_n(inputs[1]), .spi_sck(inputs[2]), .spi_mosi(inputs[3]),
		.spi_miso(spi_miso),
		.i2c_scl(inputs[4]), .i2c_sda(inputs[5] && !i2c_sda_pull),
		.i2c_sda_pull(i2c_sda_pull), .trigger(inputs[6]), .pix_ready(inputs[7]),
		.v_driver(wires[8:0]), .afe_control(wires[13:9]), .auxiliary(wires[18:14]),
		.fast(wires[24:19]), .afe_data(afe_data[15:4]), .pixel_bus(pixel_bus));

	always @(edge clk)
		pins <= {1'b0, head.drive, wires[18:0]};

	for (genvar pin = 0; pin < 6; pin++) begin : fast
		reg [14:0] earlier = 0;

		always @(edge phase_clk)
			earlier <= {wires[19 + pin], earlier[14:1]};

		assign waves[32*pin +: 32] = {16'b0, wires[19 + pin], earlier};
	end

	assign phases = 16;
endmodule

`default_nettype wire
