// SPDX-License-Identifier: GPL-2.0
// The virtual board's FPGA: both cores, the pixel bus between them, and two
// ways to damage it. Ports are packed so that the C side has few to touch.
`default_nettype none

module vboard_fpga (
	// See enum fpga_clock, enum fpga_input and enum pin.
	input  wire [3:0]  clocks,
	input  wire [9:0]  inputs,
	output wire [23:0] pins,
	output wire [47:0] waves,
	input  wire [15:0] afe_data,
	output wire        spi_miso,
	output wire        i2c_sda_pull,

	input  wire [11:0] reg_address,
	input  wire        reg_read,
	input  wire        reg_write,
	input  wire [31:0] reg_write_data,
	output wire [31:0] reg_read_data,
	output wire        reg_done,

	input  wire        dma_ready,
	input  wire [1:0]  dma_response,
	output wire [31:0] dma_address,
	output wire [7:0]  dma_length,
	output wire [31:0] dma_data,
	output wire [3:0]  dma_strobes,
	// Last beat, data valid, address valid
	output wire [2:0]  dma_flags
);
	wire [15:0] data;
	wire        valid, line, field, read_done, write_done;
	wire [19:0] unused;

	// With one pixel period to a tick, this is 3.5 to 9.3 us.
	ccd_timing #(.PULSE_TICKS(63)) timing (
		.clk(clocks[0]), .ref_clk(clocks[1]), .reset_n(inputs[0]),
		.spi_cs_n(inputs[1]), .spi_sck(inputs[2]), .spi_mosi(inputs[3]),
		.spi_miso(spi_miso),
		.i2c_scl(inputs[4]), .i2c_sda(inputs[5] && !i2c_sda_pull),
		.i2c_sda_pull(i2c_sda_pull), .trigger(inputs[6]),
		.xv(pins[3:0]), .xsg(pins[7:4]), .xsub(pins[8]), .clpob(pins[9]),
		.pblk(pins[10]), .afe_sl(pins[11]), .afe_sck(pins[12]), .afe_sdata(pins[13]),
		.amp_low(pins[14]), .shutter(pins[15]), .sub_bias(pins[16]),
		.strobe(pins[17]), .sync(pins[18]), .drive(pins[19]),
		.waves(waves), .afe_data(afe_data),
		.pix_data(data), .pix_valid(valid), .pix_line(line), .pix_frame(pins[20]),
		.pix_field(field), .pix_run(pins[21]));

	ccd_capture #(.LINK_TICKS(256)) capture (
		.pix_clk(clocks[2]), .pix_data(data),
		.pix_valid((valid && !inputs[7]) || (inputs[8] && pins[20])),
		.pix_line(line), .pix_frame(pins[20]), .pix_field(field), .pix_run(pins[21]),
		.aclk(clocks[3]), .aresetn(inputs[9]), .irq(pins[22]),
		.s_axi_awaddr(reg_address), .s_axi_awvalid(reg_write), .s_axi_awready(unused[0]),
		.s_axi_wdata(reg_write_data), .s_axi_wvalid(reg_write), .s_axi_wready(unused[1]),
		.s_axi_bresp(unused[3:2]), .s_axi_bvalid(write_done), .s_axi_bready(1'b1),
		.s_axi_araddr(reg_address), .s_axi_arvalid(reg_read), .s_axi_arready(unused[4]),
		.s_axi_rdata(reg_read_data), .s_axi_rresp(unused[6:5]),
		.s_axi_rvalid(read_done), .s_axi_rready(1'b1),
		.m_axi_awaddr(dma_address), .m_axi_awlen(dma_length),
		.m_axi_awsize(unused[9:7]), .m_axi_awburst(unused[11:10]),
		.m_axi_awcache(unused[15:12]), .m_axi_awprot(unused[18:16]),
		.m_axi_awvalid(dma_flags[0]), .m_axi_awready(dma_ready),
		.m_axi_wdata(dma_data), .m_axi_wstrb(dma_strobes), .m_axi_wlast(dma_flags[2]),
		.m_axi_wvalid(dma_flags[1]), .m_axi_wready(dma_ready),
		.m_axi_bresp({dma_response[1], 1'b0}), .m_axi_bvalid(dma_response[0]),
		.m_axi_bready(unused[19]));

	assign pins[23] = line;
	assign reg_done = read_done || write_done;
endmodule

`default_nettype wire
