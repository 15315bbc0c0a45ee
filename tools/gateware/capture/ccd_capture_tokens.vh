// SPDX-License-Identifier: GPL-2.0
// What crosses from the pixel clock to the bus clock: a kind and 16 bits.
`ifndef CCD_CAPTURE_TOKENS_VH
`define CCD_CAPTURE_TOKENS_VH

`define TOKEN_SAMPLE       3'd0
`define TOKEN_LINE_END     3'd1
`define TOKEN_FIRST_FIELD  3'd2
`define TOKEN_SECOND_FIELD 3'd3
`define TOKEN_RECORD       3'd4
`define TOKEN_RECORD_END   3'd5
`define TOKEN_LOST         3'd6

`endif
