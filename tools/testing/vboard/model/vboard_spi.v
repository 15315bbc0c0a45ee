// SPDX-License-Identifier: GPL-2.0
// The virtual board's SPI capture core
`default_nettype none

module vboard_spi (
	input  wire        pix_clk,
	// See enum pixel_bus.
	input  wire [20:0] pixel_bus,
	input  wire [31:0] pix_time,
	output wire        pix_ready,

	input  wire        cs_n,
	input  wire        sck,
	input  wire        mosi,
	output wire        miso,
	output wire        ready
);
	ccd_spi_capture capture (
		.pix_clk(pix_clk), .pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]),
		.pix_line(pixel_bus[17]), .pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]),
		.pix_run(pixel_bus[20]), .pix_ready(pix_ready), .pix_time(pix_time),
		.spi_cs_n(cs_n), .spi_sck(sck), .spi_mosi(mosi), .spi_miso(miso), .ready(ready));
endmodule

`default_nettype wire
