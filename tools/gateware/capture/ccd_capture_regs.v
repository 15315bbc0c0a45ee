// SPDX-License-Identifier: GPL-2.0
// The capture core's AXI4-Lite registers, with the ring of buffer slots.
`default_nettype none
`include "ccd_regs.vh"

module ccd_capture_regs (
	input  wire        clk,
	input  wire        reset,

	input  wire [11:0] awaddr,
	input  wire        awvalid,
	input  wire [31:0] wdata,
	input  wire        wvalid,
	output wire        write,
	output reg         bvalid,
	input  wire        bready,
	input  wire [11:0] araddr,
	input  wire        arvalid,
	output wire        arready,
	output wire [31:0] rdata,
	output reg         rvalid,
	input  wire        rready,
	output reg         irq,

	output reg         enable,
	output reg  [3:0]  format,
	output reg  [31:0] geometry,
	output reg  [15:0] stride,
	output reg  [25:0] size,
	output wire        have_buffer,
	output wire [31:6] base,

	input  wire        link,
	input  wire        busy,
	input  wire        finished,
	input  wire [4:0]  errors,
	input  wire        second,
	input  wire        frame_started,
	input  wire [31:0] number,
	input  wire        store_record,
	input  wire [4:0]  record_index,
	input  wire [15:0] record_word
);
	localparam [11:0] RESULT = `CCDC_RESULT, SEQUENCE = `CCDC_SEQUENCE;
	localparam [11:0] RECORDS = `CCDC_RECORDS;

	reg [31:6] addresses [0:`CCDC_SLOTS - 1];
	reg [5:0]  results [0:`CCDC_SLOTS - 1];
	reg [31:0] numbers [0:`CCDC_SLOTS - 1];
	reg [15:0] records [0:2 * `CCDC_SLOTS * `CCDC_RECORD_ROOM - 1];
	reg [2:0]  queued = 0, done = 0, raised = 0, allowed = 0;
	reg        had_link = 0, reading_record = 0;
	reg [31:0] register = 0;
	reg [15:0] record = 0;

	wire stopped = !enable && !busy;
	wire full = queued == (done ^ 3'b100);

	initial {bvalid, rvalid, irq, enable} = 0;

	assign write = awvalid && wvalid && !bvalid;
	assign arready = !rvalid;
	assign rdata = reading_record ? {16'b0, record} : register;
	assign have_buffer = enable && queued != done;
	assign base = addresses[done[1:0]];

	always @(posedge clk) begin
		irq <= |(raised & allowed);
		if (bready)
			bvalid <= 0;
		if (write) begin
			bvalid <= 1;
			case (awaddr)
			`CCDC_CONTROL:    enable <= wdata[`CCDC_CONTROL_ENABLE] && (enable || stopped);
			`CCDC_IRQ:        raised <= raised & ~wdata[2:0];
			`CCDC_IRQ_ENABLE: allowed <= wdata[2:0];
			`CCDC_FORMAT:     if (stopped) format <= wdata[3:0];
			`CCDC_GEOMETRY:   if (stopped) geometry <= wdata;
			`CCDC_STRIDE:     if (stopped) stride <= wdata[15:0];
			`CCDC_SIZE:       if (stopped) size <= wdata[25:0];
			`CCDC_QUEUE:
				if (enable && !full) begin
					addresses[queued[1:0]] <= wdata[31:6];
					queued <= queued + 1;
				end
			default: ;
			endcase
		end

		if (store_record)
			records[{done[1:0], second, record_index}] <= record_word;
		if (finished && enable) begin
			results[done[1:0]] <= {second, errors};
			numbers[done[1:0]] <= number;
			done <= done + 1;
			raised[`CCDC_IRQ_DONE] <= 1;
		end
		if (frame_started)
			raised[`CCDC_IRQ_START] <= 1;
		if (had_link && !link && enable)
			raised[`CCDC_IRQ_LINK_LOST] <= 1;
		had_link <= link;

		if (stopped || reset)
			{queued, done} <= 0;
		if (reset)
			{bvalid, enable, raised, allowed, format, geometry, stride, size} <= 0;
	end

	always @(posedge clk) begin
		if (rready || reset)
			rvalid <= 0;
		if (arvalid && arready && !reset) begin
			rvalid <= 1;
			reading_record <= araddr[11:10] == RECORDS[11:10];
			record <= records[araddr[9:2]];
			register <= 0;
			case (araddr)
			`CCDC_ID: register <= `CCDC_ID_VALUE;
			`CCDC_VERSION: begin
				register[`CCDC_VERSION_MAJOR] <= `CCDC_MAJOR_VALUE;
				register[`CCDC_VERSION_MINOR] <= `CCDC_MINOR_VALUE;
			end
			`CCDC_STATUS: begin
				register[`CCDC_STATUS_BUSY] <= busy;
				register[`CCDC_STATUS_LINK] <= link;
			end
			`CCDC_CONTROL:    register[`CCDC_CONTROL_ENABLE] <= enable;
			`CCDC_IRQ:        register[2:0] <= raised;
			`CCDC_IRQ_ENABLE: register[2:0] <= allowed;
			`CCDC_FORMAT:     register[3:0] <= format;
			`CCDC_GEOMETRY:   register <= geometry;
			`CCDC_STRIDE:     register[15:0] <= stride;
			`CCDC_SIZE:       register[25:0] <= size;
			`CCDC_DONE:       register[2:0] <= done;
			`CCDC_STARTED:    register <= number;
			default:
				if (araddr[11:4] == RESULT[11:4])
					{register[`CCDC_RESULT_SECOND], register[4:0]} <= results[araddr[3:2]];
				else if (araddr[11:4] == SEQUENCE[11:4])
					register <= numbers[araddr[3:2]];
			endcase
		end
	end
endmodule

`default_nettype wire
