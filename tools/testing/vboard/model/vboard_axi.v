// SPDX-License-Identifier: GPL-2.0
// The virtual board's AXI capture core
`default_nettype none

module vboard_axi (
	input  wire        pix_clk,
	input  wire        aclk,
	input  wire        aresetn,
	// See enum pixel_bus.
	input  wire [20:0] pixel_bus,
	output wire        irq,

	input  wire [11:0] reg_address,
	input  wire        reg_read,
	input  wire        reg_write,
	input  wire [31:0] reg_write_data,
	output wire [31:0] reg_read_data,
	output wire        reg_read_done,

	input  wire        dma_ready,
	// See enum dma_response.
	input  wire [1:0]  dma_response,
	output wire [31:0] dma_address,
	output wire [7:0]  dma_length,
	// AWPROT, AWCACHE, AWBURST, AWSIZE
	output wire [11:0] dma_attributes,
	output wire [31:0] dma_data,
	output wire [3:0]  dma_strobes,
	// See enum dma_flag.
	output wire [2:0]  dma_flags
);
	wire [8:0] unused;

	ccd_capture #(.LINK_TICKS(256)) capture (
		.pix_clk(pix_clk), .pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]),
		.pix_line(pixel_bus[17]), .pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]),
		.pix_run(pixel_bus[20]),
		.aclk(aclk), .aresetn(aresetn), .irq(irq),
		.s_axi_awaddr(reg_address), .s_axi_awvalid(reg_write), .s_axi_awready(unused[0]),
		.s_axi_wdata(reg_write_data), .s_axi_wvalid(reg_write), .s_axi_wready(unused[1]),
		.s_axi_bresp(unused[3:2]), .s_axi_bvalid(unused[7]), .s_axi_bready(1'b1),
		.s_axi_araddr(reg_address), .s_axi_arvalid(reg_read), .s_axi_arready(unused[4]),
		.s_axi_rdata(reg_read_data), .s_axi_rresp(unused[6:5]),
		.s_axi_rvalid(reg_read_done), .s_axi_rready(1'b1),
		.m_axi_awaddr(dma_address), .m_axi_awlen(dma_length),
		.m_axi_awsize(dma_attributes[2:0]), .m_axi_awburst(dma_attributes[4:3]),
		.m_axi_awcache(dma_attributes[8:5]), .m_axi_awprot(dma_attributes[11:9]),
		.m_axi_awvalid(dma_flags[0]), .m_axi_awready(dma_ready),
		.m_axi_wdata(dma_data), .m_axi_wstrb(dma_strobes), .m_axi_wlast(dma_flags[2]),
		.m_axi_wvalid(dma_flags[1]), .m_axi_wready(dma_ready),
		.m_axi_bresp({dma_response[1], 1'b0}), .m_axi_bvalid(dma_response[0]),
		.m_axi_bready(unused[8]));
endmodule

`default_nettype wire
