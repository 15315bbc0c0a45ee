// SPDX-License-Identifier: GPL-2.0
// Both cores in a Zynq-7000. The processor reaches the timing core by I2C0 or
// SPI0 over EMIO, and has the capture core on M_AXI_GP0, S_AXI_GP0 and
// IRQ_F2P[0]. EMIO GPIO 0 to 3 switch the rails, and 4 is the timing core's reset.
`default_nettype none

module ccd_zynq #(
	parameter PIXEL_HZ = 18_000_000,
	parameter FCLK0_HZ = 100_000_000
) (
	// Twice the pixel clock, because the MMCM takes nothing under 10 MHz
	input  wire        oscillator,

	// ccd_head_pins names the bits.
	inout  wire [8:0]  v_driver,
	inout  wire [5:0]  fast,
	inout  wire [4:0]  afe_control,
	inout  wire [4:0]  auxiliary,
	input  wire [11:0] afe_data,
	input  wire        trigger,
	// VSUB, VL, VH, VDD
	output wire [3:0]  rails
);
	// The VCO runs at DIVIDE times the serialisers' clock, which is 16 times the
	// pixel clock. It takes 600 to 1200 MHz, a multiplier to 64 and dividers to 128.
	localparam MOST_DIVIDE = 1_200_000_000 / (16 * PIXEL_HZ);
	localparam DIVIDE = MOST_DIVIDE < 8 ? MOST_DIVIDE : 8;

	wire [3:0] fclk, fclk_reset_n;
	wire       feedback, raw_serial_clk, raw_phase_clk, raw_clk;
	wire       serial_clk, phase_clk, clk, aclk, locked, was_locked, aresetn;

	// An MMCM needs a reset once its input has stopped.
	reg [13:0] unlocked_ticks = 0;
	reg        relock = 0;

	always @(posedge aclk) begin
		unlocked_ticks <= was_locked ? 0 : unlocked_ticks + 1;
		relock <= &unlocked_ticks[13:4];
	end

	MMCME2_BASE #(
		.CLKIN1_PERIOD(0.5e9 / PIXEL_HZ), .CLKFBOUT_MULT_F(8.0 * DIVIDE),
		.CLKOUT0_DIVIDE_F(2.0 * DIVIDE), .CLKOUT1_DIVIDE(16 * DIVIDE),
		.CLKOUT2_DIVIDE(DIVIDE)
	) mmcm (
		.CLKIN1(oscillator), .CLKFBOUT(feedback), .CLKFBIN(feedback),
		.CLKOUT0(raw_phase_clk), .CLKOUT1(raw_clk), .CLKOUT2(raw_serial_clk),
		.LOCKED(locked), .RST(relock), .PWRDWN(1'b0));

	BUFG serial_clock (.I(raw_serial_clk), .O(serial_clk));
	BUFG phase_clock (.I(raw_phase_clk), .O(phase_clk));
	BUFG pixel_clock (.I(raw_clk), .O(clk));
	BUFG bus_clock (.I(fclk[0]), .O(aclk));

	ccd_cdc_sync #(.WIDTH(2)) status_sync (
		.clk(aclk), .in({locked, fclk_reset_n[0]}), .out({was_locked, aresetn}));

	wire [63:0] gpio, gpio_driven;
	wire [20:0] pixel_bus;
	wire [2:0]  spi_cs_n;
	wire        spi_sck, spi_mosi, spi_miso, scl_pull, host_sda_pull, sda_pull;
	wire        scl = !scl_pull, sda = !host_sda_pull && !sda_pull;
	// Until Linux drives them, the rails are off and the core is in reset.
	wire [4:0]  control = gpio[4:0] & gpio_driven[4:0];

	assign rails = control[3:0];

	wire [23:0] fast_levels;
	wire [5:0]  fast_pads;
	wire        take_waves, drive;

	ccd_zynq_cdc_pads serialisers (
		.clk(clk), .phase_clk(phase_clk), .serial_clk(serial_clk), .locked(locked),
		.take_waves(take_waves), .levels(fast_levels), .drive(drive),
		.pads(fast_pads), .pins(fast));

	ccd_head_pins #(.PIXEL_HZ(PIXEL_HZ), .REF_HZ(FCLK0_HZ), .PHASES(32)) head (
		.clk(clk), .phase_clk(phase_clk), .take_waves(take_waves), .ref_clk(aclk),
		.reset_n(locked && aresetn && control[4]),
		.spi_cs_n(spi_cs_n[0]), .spi_sck(spi_sck), .spi_mosi(spi_mosi),
		.spi_miso(spi_miso), .i2c_scl(scl), .i2c_sda(sda), .i2c_sda_pull(sda_pull),
		.v_driver(v_driver), .afe_control(afe_control), .auxiliary(auxiliary),
		.fast_levels(fast_levels), .fast_pads(fast_pads), .drive(drive),
		.afe_data(afe_data), .trigger(trigger), .pixel_bus(pixel_bus), .pix_ready(1'b1));

	wire [31:0] reg_awaddr, reg_wdata, reg_araddr, reg_rdata, dma_awaddr, dma_wdata;
	wire [11:0] reg_awid, reg_arid;
	wire [7:0]  dma_awlen;
	wire [3:0]  dma_awcache, dma_wstrb;
	wire [2:0]  dma_awsize, dma_awprot;
	wire [1:0]  reg_bresp, reg_rresp, dma_awburst, dma_bresp;
	wire        reg_awvalid, reg_awready, reg_wvalid, reg_wready, reg_bvalid, reg_bready;
	wire        reg_arvalid, reg_arready, reg_rvalid, reg_rready, irq;
	wire        dma_awvalid, dma_awready, dma_wlast, dma_wvalid, dma_wready;
	wire        dma_bvalid, dma_bready;

	ccd_capture capture (
		.pix_clk(clk), .pix_data(pixel_bus[15:0]), .pix_valid(pixel_bus[16]),
		.pix_line(pixel_bus[17]), .pix_frame(pixel_bus[18]), .pix_field(pixel_bus[19]),
		.pix_run(pixel_bus[20]), .aclk(aclk), .aresetn(aresetn), .irq(irq),
		.s_axi_awaddr(reg_awaddr[11:0]), .s_axi_araddr(reg_araddr[11:0]),
		.s_axi_awvalid(reg_awvalid), .s_axi_awready(reg_awready),
		.s_axi_wdata(reg_wdata), .s_axi_wvalid(reg_wvalid), .s_axi_wready(reg_wready),
		.s_axi_bresp(reg_bresp), .s_axi_bvalid(reg_bvalid), .s_axi_bready(reg_bready),
		.s_axi_arvalid(reg_arvalid), .s_axi_arready(reg_arready),
		.s_axi_rdata(reg_rdata), .s_axi_rresp(reg_rresp), .s_axi_rvalid(reg_rvalid),
		.s_axi_rready(reg_rready),
		.m_axi_awaddr(dma_awaddr), .m_axi_awlen(dma_awlen), .m_axi_awsize(dma_awsize),
		.m_axi_awburst(dma_awburst), .m_axi_awcache(dma_awcache),
		.m_axi_awprot(dma_awprot), .m_axi_awvalid(dma_awvalid),
		.m_axi_awready(dma_awready), .m_axi_wdata(dma_wdata), .m_axi_wstrb(dma_wstrb),
		.m_axi_wlast(dma_wlast), .m_axi_wvalid(dma_wvalid), .m_axi_wready(dma_wready),
		.m_axi_bresp(dma_bresp), .m_axi_bvalid(dma_bvalid), .m_axi_bready(dma_bready));

	// AXI3 wants its IDs back. The core takes one single-beat access each way at a time.
	reg [11:0] reg_bid = 0, reg_rid = 0;

	always @(posedge aclk) begin
		if (reg_awvalid && reg_awready)
			reg_bid <= reg_awid;
		if (reg_arvalid && reg_arready)
			reg_rid <= reg_arid;
	end

	PS7 processor (
		.FCLKCLK(fclk), .FCLKRESETN(fclk_reset_n), .IRQF2P({19'b0, irq}),
		.EMIOGPIOO(gpio), .EMIOGPIOTN(gpio_driven), .EMIOGPIOI(gpio),
		.EMIOI2C0SCLTN(scl_pull), .EMIOI2C0SCLI(scl),
		.EMIOI2C0SDATN(host_sda_pull), .EMIOI2C0SDAI(sda),
		.EMIOSPI0SSON(spi_cs_n), .EMIOSPI0SCLKO(spi_sck), .EMIOSPI0MO(spi_mosi),
		.EMIOSPI0MI(spi_miso), .EMIOSPI0SSIN(1'b1),

		.MAXIGP0ACLK(aclk), .MAXIGP0RLAST(1'b1), .MAXIGP0AWID(reg_awid),
		.MAXIGP0BID(reg_bid), .MAXIGP0ARID(reg_arid), .MAXIGP0RID(reg_rid),
		.MAXIGP0AWADDR(reg_awaddr), .MAXIGP0ARADDR(reg_araddr),
		.MAXIGP0AWVALID(reg_awvalid), .MAXIGP0AWREADY(reg_awready),
		.MAXIGP0WDATA(reg_wdata), .MAXIGP0WVALID(reg_wvalid), .MAXIGP0WREADY(reg_wready),
		.MAXIGP0BRESP(reg_bresp), .MAXIGP0BVALID(reg_bvalid), .MAXIGP0BREADY(reg_bready),
		.MAXIGP0ARVALID(reg_arvalid), .MAXIGP0ARREADY(reg_arready),
		.MAXIGP0RDATA(reg_rdata), .MAXIGP0RRESP(reg_rresp), .MAXIGP0RVALID(reg_rvalid),
		.MAXIGP0RREADY(reg_rready),

		.SAXIGP0ACLK(aclk), .SAXIGP0ARVALID(1'b0), .SAXIGP0RREADY(1'b1),
		.SAXIGP0AWID(6'b0), .SAXIGP0WID(6'b0), .SAXIGP0AWLOCK(2'b0), .SAXIGP0AWQOS(4'b0),
		.SAXIGP0AWADDR(dma_awaddr), .SAXIGP0AWLEN(dma_awlen[3:0]),
		.SAXIGP0AWSIZE(dma_awsize[1:0]), .SAXIGP0AWBURST(dma_awburst),
		.SAXIGP0AWCACHE(dma_awcache), .SAXIGP0AWPROT(dma_awprot),
		.SAXIGP0AWVALID(dma_awvalid), .SAXIGP0AWREADY(dma_awready),
		.SAXIGP0WDATA(dma_wdata), .SAXIGP0WSTRB(dma_wstrb), .SAXIGP0WLAST(dma_wlast),
		.SAXIGP0WVALID(dma_wvalid), .SAXIGP0WREADY(dma_wready), .SAXIGP0BRESP(dma_bresp),
		.SAXIGP0BVALID(dma_bvalid), .SAXIGP0BREADY(dma_bready));
endmodule

`default_nettype wire
