// SPDX-License-Identifier: GPL-2.0
// The capture core: the pixel bus in, AXI4 writes out.
//
//  pixel bus -> receiver =FIFO=> framer -> packer -> writer -> memory
//                                  |
//                    AXI4-Lite <-> regs -> irq
//
// aclk must be at least as fast as the pixel clock.
`default_nettype none
`include "ccd_regs.vh"

module ccd_capture #(
	// The FIFO rides out a memory stall of 2^FIFO_BITS pixels.
	parameter FIFO_BITS = 11,
	// Ticks of aclk without a pixel clock before the link counts as lost
	parameter LINK_TICKS = 1024,
	// Secure data: a Zynq-7000's memory refuses anything else.
	parameter [2:0] AWPROT = 3'b000
) (
	input  wire        pix_clk,
	input  wire [15:0] pix_data,
	input  wire        pix_valid,
	input  wire        pix_line,
	input  wire        pix_frame,
	input  wire        pix_field,
	input  wire        pix_run,

	input  wire        aclk,
	input  wire        aresetn,
	output wire        irq,

	input  wire [11:0] s_axi_awaddr,
	input  wire        s_axi_awvalid,
	output wire        s_axi_awready,
	input  wire [31:0] s_axi_wdata,
	input  wire        s_axi_wvalid,
	output wire        s_axi_wready,
	output wire [1:0]  s_axi_bresp,
	output wire        s_axi_bvalid,
	input  wire        s_axi_bready,
	input  wire [11:0] s_axi_araddr,
	input  wire        s_axi_arvalid,
	output wire        s_axi_arready,
	output wire [31:0] s_axi_rdata,
	output wire [1:0]  s_axi_rresp,
	output wire        s_axi_rvalid,
	input  wire        s_axi_rready,

	output wire [31:0] m_axi_awaddr,
	output wire [7:0]  m_axi_awlen,
	output wire [2:0]  m_axi_awsize,
	output wire [1:0]  m_axi_awburst,
	output wire [3:0]  m_axi_awcache,
	output wire [2:0]  m_axi_awprot,
	output wire        m_axi_awvalid,
	input  wire        m_axi_awready,
	output wire [31:0] m_axi_wdata,
	output wire [3:0]  m_axi_wstrb,
	output wire        m_axi_wlast,
	output wire        m_axi_wvalid,
	input  wire        m_axi_wready,
	input  wire [1:0]  m_axi_bresp,
	input  wire        m_axi_bvalid,
	output wire        m_axi_bready
);
	reg reset = 1;

	always @(posedge aclk)
		reset <= !aresetn;

	wire        push_token, tokens_full, pop_token, token_valid, clock_alive, source_runs;
	wire [18:0] new_token;
	wire [2:0]  kind;
	wire [15:0] data;

	ccd_capture_receiver receiver (
		.clk(pix_clk), .pix_data(pix_data), .pix_valid(pix_valid),
		.pix_line(pix_line), .pix_frame(pix_frame), .pix_field(pix_field),
		.full(tokens_full), .push(push_token), .token(new_token));

	ccd_cdc_fifo #(.WIDTH(19), .DEPTH_BITS(FIFO_BITS)) tokens (
		.write_clk(pix_clk), .push(push_token), .write_data(new_token),
		.full(tokens_full), .read_clk(aclk), .pop(pop_token),
		.read_data({kind, data}), .valid(token_valid));

	ccd_cdc_heartbeat #(.PATIENCE(LINK_TICKS)) heartbeat (
		.watched_clk(pix_clk), .clk(aclk), .alive(clock_alive));
	ccd_cdc_sync run_sync (.clk(aclk), .in(pix_run), .out(source_runs));

	wire        enable, have_buffer, busy, finished, second, frame_started, store_record;
	wire [3:0]  format;
	wire [31:0] geometry, number;
	wire [15:0] stride;
	wire [25:0] size, offset;
	wire [31:6] base;
	wire [4:0]  errors, record_index;

	ccd_capture_regs regs (
		.clk(aclk), .reset(reset),
		.awaddr(s_axi_awaddr), .awvalid(s_axi_awvalid), .wdata(s_axi_wdata),
		.wvalid(s_axi_wvalid), .write(s_axi_awready), .bvalid(s_axi_bvalid),
		.bready(s_axi_bready), .araddr(s_axi_araddr), .arvalid(s_axi_arvalid),
		.arready(s_axi_arready), .rdata(s_axi_rdata), .rvalid(s_axi_rvalid),
		.rready(s_axi_rready), .irq(irq),
		.enable(enable), .format(format), .geometry(geometry), .stride(stride),
		.size(size), .have_buffer(have_buffer), .base(base),
		.link(clock_alive && source_runs), .busy(busy), .finished(finished),
		.errors(errors), .second(second), .frame_started(frame_started),
		.number(number), .store_record(store_record), .record_index(record_index),
		.record_word(data));

	wire store, flush, written, bus_error, out_of_range, beats_full, bursts_full;

	ccd_capture_framer framer (
		.clk(aclk), .reset(reset), .enable(enable),
		.wide(format[`CCDC_FORMAT_PACK] != `CCDC_PACK_8),
		.weave(format[`CCDC_FORMAT_WEAVE]),
		.second_on_top(format[`CCDC_FORMAT_SECOND_ON_TOP]),
		.width(geometry[`CCDC_GEOMETRY_WIDTH]), .lines(geometry[`CCDC_GEOMETRY_LINES]),
		.stride(stride),
		.token_valid(token_valid), .kind(kind), .data(data), .pop(pop_token),
		.ready(!beats_full && !bursts_full), .store(store), .flush(flush),
		.offset(offset), .written(written), .bus_error(bus_error),
		.out_of_range(out_of_range),
		.store_record(store_record), .record_index(record_index),
		.have_buffer(have_buffer), .busy(busy), .finished(finished), .errors(errors),
		.second(second), .frame_started(frame_started), .number(number));

	wire        push_beat, pop_beat, push_burst, pop_burst, burst_valid, unused_beat_valid;
	wire [31:0] new_beat;
	wire [3:0]  new_strobes, strobes, new_length, burst_length;
	wire [23:0] new_word, burst_word;

	ccd_capture_packer packer (
		.clk(aclk), .reset(reset), .pack(format[`CCDC_FORMAT_PACK]),
		.store(store), .flush(flush), .sample(data), .offset(offset),
		.push_beat(push_beat), .beat(new_beat), .strobes(new_strobes),
		.push_burst(push_burst), .burst_word(new_word), .burst_length(new_length));

	ccd_fifo #(.WIDTH(36), .DEPTH_BITS(5)) beats (
		.clk(aclk), .reset(reset), .push(push_beat),
		.write_data({new_strobes, new_beat}), .full(beats_full), .pop(pop_beat),
		.read_data({strobes, m_axi_wdata}), .valid(unused_beat_valid));

	ccd_fifo #(.WIDTH(28), .DEPTH_BITS(2)) bursts (
		.clk(aclk), .reset(reset), .push(push_burst),
		.write_data({new_length, new_word}), .full(bursts_full), .pop(pop_burst),
		.read_data({burst_length, burst_word}), .valid(burst_valid));

	ccd_capture_writer writer (
		.clk(aclk), .reset(reset), .base(base), .size(size),
		.burst_valid(burst_valid), .burst_word(burst_word),
		.burst_length(burst_length), .pop_burst(pop_burst),
		.strobes(strobes), .pop_beat(pop_beat),
		.idle(written), .bus_error(bus_error), .out_of_range(out_of_range),
		.awaddr(m_axi_awaddr), .awlen(m_axi_awlen[3:0]), .awvalid(m_axi_awvalid),
		.awready(m_axi_awready), .wstrb(m_axi_wstrb), .wlast(m_axi_wlast),
		.wvalid(m_axi_wvalid), .wready(m_axi_wready),
		.bfailed(m_axi_bresp != 0), .bvalid(m_axi_bvalid));

	assign s_axi_wready = s_axi_awready;
	assign s_axi_bresp = 0;
	assign s_axi_rresp = 0;
	assign m_axi_awlen[7:4] = 0;
	assign m_axi_awsize = 3'b010;   // 32 bits
	assign m_axi_awburst = 2'b01;   // incrementing
	assign m_axi_awcache = 4'b0010; // not bufferable: a response means it is in memory
	assign m_axi_awprot = AWPROT;
	assign m_axi_bready = 1;
endmodule

`default_nettype wire
