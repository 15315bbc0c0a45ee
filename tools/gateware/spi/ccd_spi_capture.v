// SPDX-License-Identifier: GPL-2.0
// The SPI capture core: the pixel bus in, checked blocks out to an SPI host.
//
//  pixel bus -> encoder -> ring =memory=> target <-> SPI
//  pix_ready <------------- |  <=command==
//                           +-> ready
//
// It has no reset: START clears all that a stream leaves behind.
`default_nettype none

module ccd_spi_capture #(
	// Words in the ring, below 16384: 24 of an iCE40's block RAMs
	parameter DEPTH = 6144
) (
	input  wire        pix_clk,
	input  wire [15:0] pix_data,
	input  wire        pix_valid,
	input  wire        pix_line,
	input  wire        pix_frame,
	input  wire        pix_field,
	input  wire        pix_run,
	output wire        pix_ready,
	// Counts pix_clk, from any value
	input  wire [31:0] pix_time,

	// Mode 0, at most eight times as fast as pix_clk
	input  wire        spi_cs_n,
	input  wire        spi_sck,
	input  wire        spi_mosi,
	output wire        spi_miso,
	// A level interrupt, active high
	output wire        ready
);
	localparam BITS = $clog2(DEPTH);

	wire            request, request_seen, acknowledge;
	wire [1:0]      operation;
	wire [15:0]     wanted_sequence, block_sequence, word, read_word;
	wire [13:0]     length, new_width, width, count, backlog;
	wire [3:0]      faults;
	wire [31:0]     answered_at;
	wire [BITS-1:0] head, start, read_address;
	wire            enabled, capturing, running, push, store, flush, too_short, too_long;
	wire            has_news, fetch;

	ccd_spi_encoder encoder (
		.clk(pix_clk), .enable(capturing), .width(width),
		.pix_data(pix_data), .pix_valid(pix_valid), .pix_line(pix_line),
		.pix_frame(pix_frame), .pix_field(pix_field), .pix_time(pix_time),
		.push(push), .word(word), .flush(flush),
		.too_short(too_short), .too_long(too_long));

	ccd_spi_ring #(.DEPTH(DEPTH)) ring (
		.clk(pix_clk), .pix_run(pix_run), .pix_time(pix_time), .pix_ready(pix_ready),
		.capturing(capturing), .width(width), .push(push), .flush(flush),
		.too_short(too_short), .too_long(too_long), .store(store), .head(head),
		.request(request_seen), .operation(operation), .wanted_sequence(wanted_sequence),
		.length(length), .new_width(new_width), .acknowledge(acknowledge),
		.enabled(enabled), .running(running), .faults(faults),
		.block_sequence(block_sequence), .start(start), .count(count),
		.backlog(backlog), .answered_at(answered_at), .has_news(has_news));

	ccd_spi_cdc_memory #(.DEPTH(DEPTH)) memory (
		.write_clk(pix_clk), .write(store), .write_address(head), .write_word(word),
		.read_clk(spi_sck), .read(fetch), .read_address(read_address),
		.read_word(read_word));

	ccd_cdc_sync request_sync (.clk(pix_clk), .in(request), .out(request_seen));

	ccd_spi_cdc_target #(.DEPTH(DEPTH)) target (
		.cs_n(spi_cs_n), .sck(spi_sck), .mosi(spi_mosi), .miso(spi_miso),
		.request(request), .operation(operation), .wanted_sequence(wanted_sequence),
		.length(length), .width(new_width), .acknowledge(acknowledge),
		.enabled(enabled), .running(running), .faults(faults),
		.block_sequence(block_sequence), .start(start), .count(count),
		.backlog(backlog), .answered_at(answered_at),
		.fetch(fetch), .address(read_address), .stored_word(read_word));

	// Any command lowers the line, even if the pixel clock stopped with it high.
	assign ready = has_news && request == acknowledge;
endmodule

`default_nettype wire
