// SPDX-License-Identifier: GPL-2.0
// What the capture core promises at its AXI4 port. The token FIFO is cut out,
// so any token may come at any clock, as may any register write and any answer
// from memory. The lemmas only make the promises inductive; they are proved too.
`default_nettype none

module capture_proof (
	input wire        aclk,
	input wire        aresetn,
	input wire [11:0] reg_address,
	input wire [31:0] reg_data,
	input wire [2:0]  reg_handshakes,
	input wire        awready,
	input wire        wready,
	input wire [1:0]  bresp,
	input wire        bvalid,
	// The solver picks the byte of the beat to look at.
	input wire [1:0]  lane
);
	wire [31:0] awaddr;
	wire [7:0]  awlen;
	wire [2:0]  awsize;
	wire [1:0]  awburst;
	wire [3:0]  wstrb;
	wire        awvalid, wvalid, wlast;

	ccd_capture core (
		.aclk(aclk), .aresetn(aresetn),
		.s_axi_awaddr(reg_address), .s_axi_wdata(reg_data),
		.s_axi_awvalid(reg_handshakes[0]), .s_axi_wvalid(reg_handshakes[1]),
		.s_axi_bready(reg_handshakes[2]),
		.m_axi_awaddr(awaddr), .m_axi_awlen(awlen), .m_axi_awsize(awsize),
		.m_axi_awburst(awburst), .m_axi_awvalid(awvalid), .m_axi_awready(awready),
		.m_axi_wstrb(wstrb), .m_axi_wlast(wlast), .m_axi_wvalid(wvalid),
		.m_axi_wready(wready), .m_axi_bresp(bresp), .m_axi_bvalid(bvalid));

	// Flattening joins these to the core's wires of the same names.
	(* hierconn *) wire [31:6] \core.base ;
	(* hierconn *) wire [25:0] \core.size ;
	(* hierconn *) wire [2:0]  \core.regs.queued , \core.regs.done ;
	(* hierconn *) wire        \core.reset , \core.busy ;

	// Memory's view of the burst. Either channel may finish first.
	reg        address_taken = 0, data_taken = 0, under_way = 0;
	reg [7:0]  beat = 0, last_awlen = 0;
	reg [31:0] last_awaddr = 0;
	reg [31:6] last_base = 0;
	reg [25:0] last_size = 0;

	wire        address_done = address_taken || (awvalid && awready);
	wire        data_done = data_taken || (wvalid && wready && wlast);
	wire        bursting = awvalid || wvalid;
	wire [31:0] from_base = awaddr - {\core.base , 6'b0};
	wire [32:0] byte_offset = from_base + {beat, lane};

	always @(posedge aclk) begin
		address_taken <= address_done && !data_done;
		data_taken <= data_done && !address_done;
		under_way <= bursting && !(address_done && data_done);
		if (wvalid && wready)
			beat <= wlast ? 0 : beat + 1;
		{last_awaddr, last_awlen} <= {awaddr, awlen};
		{last_base, last_size} <= {\core.base , \core.size };
		if (\core.reset )
			{address_taken, data_taken, under_way, beat} <= 0;
	end

	always @* begin
		// So awaddr and beat are what memory will use for each byte.
		channels_pair_up: assert (awvalid == (bursting && !address_taken) &&
					  wvalid == (bursting && !data_taken) &&
					  (bursting || !under_way));
		burst_holds: assert (!under_way || {awaddr, awlen} == {last_awaddr, last_awlen});
		burst_shape: assert (!wvalid || (awsize == 2 && awburst == 1 && awaddr[1:0] == 0 &&
						 wlast == (beat == awlen)));

		inside_buffer: assert (!(wvalid && wstrb[lane]) || byte_offset < \core.size );
		buffer_holds: assert (!under_way ||
				      {\core.base , \core.size } == {last_base, last_size});
		buffer_is_queued: assert (!bursting ||
					  (\core.busy && \core.regs.queued != \core.regs.done ));
	end

`ifdef LEMMAS
	(* hierconn *) wire [3:0] \core.writer.beats_left , \core.writer.last_strobes ;
	(* hierconn *) wire [3:0] \core.packer.held_strobes ;
	(* hierconn *) wire       \core.writer.sending , \core.burst_valid ;

	wire [2:0]  waiting = \core.regs.queued - \core.regs.done ;
	wire [32:0] last_offset = from_base + {awlen, lane};

	always @* begin
		assert (waiting <= 4 && (waiting != 0 || !\core.busy ));
		assert (\core.busy || !(\core.burst_valid || \core.writer.sending ));
		assert (!\core.packer.held_strobes [3]);
		assert (under_way || !(address_taken || data_taken));
		assert (wvalid ? beat + \core.writer.beats_left == {1'b0, awlen} : beat == 0);
		if (wvalid) begin
			assert (from_base[31:26] == 0 && last_offset[32:2] <= \core.size [25:2]);
			assert (last_offset[32:2] < \core.size [25:2] ||
				\core.writer.last_strobes == ~(4'hf << \core.size [1:0]));
		end
	end
`endif
endmodule

`default_nettype wire
