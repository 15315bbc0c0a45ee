# SPDX-License-Identifier: GPL-2.0
# The one source of the SPI capture core's interface. After a change, run
# "make regmap". generate.py describes the format.

title: The SPI capture core's protocol
introduction: >-
  The SPI capture core turns the pixel bus into a stream of 16-bit words, and
  keeps them in a ring until the host has read them. Each transfer, in SPI mode 0,
  is a command from the host and then a block from the core. Words travel low
  byte first. SCK may be at most eight times as fast as the pixel clock. The
  ready line is active while a block's worth of words waits, or the opening or
  the record of a field, or a fault.
c_header: drivers/media/platform/ccdcap/ccdcap-spi-regs.h
verilog_header: tools/gateware/spi/ccd_spi_regs.vh
manual: Documentation/spi-protocol.rst

tables:
- title: The command
  prefix: CCDS_COMMAND
  column: Word
  entries:
    OPERATION: [0, "A ``CCDS_OP`` value"]
    SEQUENCE:
      - 1
      - For ``READ``. One more than the last block's frees that block and asks for the next; any other asks for the same block again.
    LENGTH:
      - 2
      - For ``READ``, the most words that the block may hold. For ``START``, how many unread words raise the ready line.
    WIDTH: [3, "For ``START``, the samples in a line"]
    CRC: [4, "Two words, over the four before them. The core ignores a command whose CRC is wrong."]
    WORDS: [6, "The command's length"]

- title: Operations
  prefix: CCDS_OP
  column: Value
  entries:
    IDENTIFY: [0, "Change nothing. It needs no pixel clock."]
    START: [1, "Empty the ring, clear the faults, set the sequence to zero, and capture from the next field. Without a pixel clock it waits for one."]
    STOP: [2, "Capture no more, and never hold the sequencer. It too waits for a pixel clock."]
    READ: [3, "Send a block."]

- title: The block
  prefix: CCDS_BLOCK
  column: Word
  entries:
    ID: [0, "Two words, the low one first: ``CCDS_ID_VALUE``"]
    VERSION:
      - 2
      - A driver accepts any minor version of a major version that it knows.
      - MAJOR: ["15:8", ""]
        MINOR: ["7:0", ""]
    DEPTH: [3, "The words that the ring holds"]
    STATUS:
      - 4
      - Without ``ANSWERED``, all but ``ACCEPTED`` and ``COUNT`` is meaningless from here on.
      - ACCEPTED: [0, "The command's CRC was right."]
        ANSWERED: [1, "The command was carried out, so the pixel clock ticks."]
        ENABLED: [2, "Between ``START`` and ``STOP``"]
        RUNNING: [3, "The timing core runs."]
        FAULT: ["11:8", "Why the stream ends with the words in the ring: ``CCDS_FAULT`` bits"]
    SEQUENCE: [5, "The block's number"]
    COUNT: [6, "The words of the stream in this block"]
    BACKLOG: [7, "The words in the ring after those"]
    TIME: [8, "Two words, the low one first: the count of pixel clocks as the command arrived"]
    PAYLOAD: [10, "``COUNT`` words of the stream, and then two of CRC over the whole block"]

- title: The stream
  prefix: CCDS_MARK
  column: Mark
  entries:
    FIRST_FIELD: [1, "Then the low 16 bits of the frame's number"]
    SECOND_FIELD: [2, "Likewise"]
    LINE: [3, "Then ``WIDTH`` samples, left-aligned"]
    RECORD: [4, "Then the field's record, padded with zeros to ``CCDS_RECORD_ROOM`` words, and two words of its ``TIME``"]

- title: SPI capture core constants
  prefix: CCDS
  column: Value
  entries:
    ID_VALUE: [0x43434453, ""]
    MAJOR_VALUE: [1, ""]
    MINOR_VALUE: [0, ""]
    CRC_POLYNOMIAL: [0x04c11db7, "The CRC starts from all ones, takes the bits as they travel, and is sent highest bit first, not inverted."]
    CRC_WORDS: [2, ""]
    TIME_WORDS: [2, ""]
    RECORD_ROOM: [32, "Words for one record"]
    MARGIN: [128, "``pix_ready`` is high while the ring has room for ``WIDTH`` words and this many more."]
    FAULT:
      - null
      - ""
      - OVERFLOW: [0, "The ring was full, because the sequencer did not wait."]
        SHORT: [1, "A line had too few samples."]
        LONG: [2, "A line or a record had too many."]
        STOPPED: [3, "The timing core stopped."]
