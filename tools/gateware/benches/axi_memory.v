// SPDX-License-Identifier: GPL-2.0
// An AXI4 write target that stalls each channel at random and checks the
// protocol. Bytes land only with their response, and only once.
`default_nettype none

module axi_memory #(
	parameter BASE = 0,
	parameter BYTES = 65536
) (
	input  wire        clk,
	// Percentages of clocks on which each channel moves
	input  wire [6:0]  aw_share,
	input  wire [6:0]  w_share,
	input  wire [6:0]  b_share,
	input  wire        failing,

	input  wire [31:0] awaddr,
	input  wire [7:0]  awlen,
	input  wire        awvalid,
	output bit         awready,
	input  wire [31:0] wdata,
	input  wire [3:0]  wstrb,
	input  wire        wlast,
	input  wire        wvalid,
	output bit         wready,
	output bit  [1:0]  bresp,
	output bit         bvalid
);
	`include "bench.vh"

	// -1 where nothing was written
	int        bytes [BYTES];
	int        unanswered = 0, data_first = 0, bursts_of_data = 0;
	bit [39:0] addresses [$], stalled_address;
	bit [36:0] beats [$], stalled_beat;
	bit        aw_stalled = 0, w_stalled = 0;

	function automatic void land(bit [39:0] burst);
		int address = burst[31:0] - BASE, length = burst[39:32];
		bit [36:0] beat;

		check("a burst inside 64 bytes", address % 64 + 4 * length < 64, 1);
		check("a burst inside memory", address >= 0 && address < BYTES, 1);
		for (int i = 0; i <= length; i++) begin
			beat = beats.pop_front();
			check("WLAST", beat[36], i == length);
			for (int lane = 0; lane < 4; lane++)
				if (beat[32 + lane]) begin
					check("a byte before its write", bytes[address + 4 * i + lane], -1);
					bytes[address + 4 * i + lane] = beat[8*lane +: 8];
				end
		end
	endfunction

	always @(posedge clk) begin
		if (aw_stalled)
			check("stalled AW", {awvalid, awlen, awaddr}, {1'b1, stalled_address});
		if (w_stalled)
			check("stalled W", {wvalid, wlast, wstrb, wdata}, {1'b1, stalled_beat});
		{aw_stalled, stalled_address} = {awvalid && !awready, awlen, awaddr};
		{w_stalled, stalled_beat} = {wvalid && !wready, wlast, wstrb, wdata};

		bvalid <= 0;
		if (addresses.size() > 0 && bursts_of_data > 0 && pick(1, 100) <= b_share) begin
			land(addresses[0]);
			addresses.delete(0);
			bursts_of_data--;
			bvalid <= 1;
			bresp <= {failing, 1'b0};
		end
		if (awvalid && awready)
			addresses.push_back({awlen, awaddr});
		if (wvalid && wready) begin
			beats.push_back({wlast, wstrb, wdata});
			bursts_of_data += wlast;
			data_first += bursts_of_data > addresses.size();
		end
		unanswered <= addresses.size() + beats.size();
		awready <= pick(1, 100) <= aw_share;
		wready <= pick(1, 100) <= w_share;
	end
endmodule

`default_nettype wire
