# SPDX-License-Identifier: GPL-2.0
# The one source of the timing and AXI capture cores' interface. After a change,
# run "make regmap". generate.py describes the format.

title: Register map
introduction: >-
  What is marked (1.1) came with timing core 1.1. On core 1.0 those registers
  read as zero, those bits do nothing, and those opcodes are bad instructions.
c_header: drivers/media/platform/ccdcap/ccdcap-regs.h
verilog_header: tools/gateware/common/ccd_regs.vh
manual: Documentation/registers.rst

tables:
- title: Timing core registers
  prefix: CCDT
  column: Word
  entries:
    ID: [0x000, "Reads ``CCDT_ID_VALUE``."]
    VERSION:
      - 0x001
      - A driver accepts any minor version of a major version that it knows.
      - MAJOR: ["31:16", ""]
        MINOR: ["15:0", ""]
    COMMAND:
      - 0x002
      - Write only.
      - START: [0, "Clear the faults and run from word 0. A commit takes effect first."]
        STOP: [1, "Park the pins, once any pulse and pixel under way have ended."]
        COMMIT: [2, "Change banks at the next ``END``."]
        CANCEL: [3, "Withdraw a commit."]
        TRIGGER: [4, "A software trigger."]
    STATUS:
      - 0x003
      - Read only.
      - RUNNING: [0, ""]
        BANK: [1, "The bank that runs, or ran last."]
        PENDING: [2, "A commit is waiting."]
        MISMATCH: [3, "(1.1) A guarded pad floats at the wrong level for ``INVERT``."]
        WAITING: [4, "(1.1) The program waits for ``pix_ready``."]
        FAULT: ["13:8", "Why the core stopped: ``CCDT_FAULT`` bits."]
    DRIVE:
      - 0x004
      - >-
        Ignores writes while running. From 1.1 it cannot be set during
        ``MISMATCH``, or until the pads have floated for ``CCDT_FLOAT_CLOCKS``.
      - ENABLE: [0, "Drive the pins. After reset they float, and the board's resistors hold them idle."]
    INVERT:
      - 0x005
      - Pins that the board inverts. Ignores writes while the pins are driven.
      - XV: [0, "XV1 to XV4"]
        XSG: [1, "All four readout gates"]
        XSUB: [2, ""]
        H: [3, "H1 and H2"]
        RG: [4, ""]
        SAMPLE: [5, "SHP and SHD"]
        DATACLK: [6, ""]
        CLPOB: [7, ""]
        PBLK: [8, ""]
        AMP_LOW: [9, ""]
        SHUTTER: [10, ""]
        SUB_BIAS: [11, ""]
        STROBE: [12, ""]
        SYNC: [13, ""]
    WINDOW:
      - 0x006
      - The columns to deliver, counted in pixels from the first H clock of a line.
      - START: ["13:0", ""]
        END: ["29:16", "The first column after them."]
    CLAMP:
      - 0x007
      - The columns under CLPOB, which also give the black mean.
      - START: ["13:0", ""]
        END: ["29:16", "The first column after them."]
    PIPELINE:
      - 0x008
      - ""
      - DELAY: ["4:0", "The sample of pixel n is taken from the AFE's bus in pixel n + DELAY."]
    TRIGGER:
      - 0x009
      - ""
      - EXTERNAL: [0, "Listen to the trigger pin."]
        ACTIVE_LOW: [1, ""]
    PHASE_CCD:
      - 0x00a
      - >-
        Waveforms within a clock. Bit n is the level in eighth n. A write while
        the core is stopped also clears ``SCAN``.
      - H1: ["7:0", ""]
        H2: ["15:8", ""]
        RG: ["23:16", ""]
    PHASE_AFE:
      - 0x00b
      - Likewise.
      - SHP: ["7:0", ""]
        SHD: ["15:8", ""]
        DATACLK: ["23:16", ""]
    SCAN:
      - 0x00c
      - (1.1) How a pixel is made. Ignores writes while running.
      - EDGES: [0, "Play the ``EDGES`` registers, not the two ``PHASE`` ones. Slow scan needs it."]
        BYTES: [1, "The AFE's bus is its top 8 bits, and brings a sample in two halves."]
        LAST_CLOCK: ["7:4", "A pixel lasts from clock 0 to this one: the divider less one."]
        TAKE: ["11:8", "The sample, or its low byte, is taken as this clock of a pixel ends."]
        TAKE_HIGH: ["15:12", "Likewise the high byte, which goes with the next low byte."]
    SETTLE:
      - 0x00d
      - (1.1) The columns under CLPOB after ``CCDT_OP_CLAMP`` with ``SETTLE``.
      - START: ["13:0", ""]
        END: ["29:16", "The first column after them."]
    EDGES:
      - 0x00e
      - >-
        (1.1) Six registers: H1, H2, RG, SHP, SHD and DATACLK. Each gives two times
        from the start of a pixel, in 32nds of a clock, which the core rounds down
        to its ``PHASES``. If the fall comes first, the pixel begins high. Equal
        times keep the pin low.
      - RISE: ["8:0", ""]
        FALL: ["24:16", ""]
    FEATURES:
      - 0x014
      - (1.1) Read only.
      - PHASES: ["7:0", "The parts of a clock that the output stage can play: 8, 16 or 32."]
    PADS:
      - 0x015
      - >-
        (1.1) Read only. The levels at the FPGA's pads while they float, or when
        they last did. ``INVERT`` does not apply.
      - XV: ["3:0", "XV1 to XV4"]
        XSG: ["7:4", "XSG1A, XSG1B, XSG3A, XSG3B"]
        XSUB: [8, ""]
        CLPOB: [9, ""]
        PBLK: [10, ""]
        SL: [11, ""]
        SCK: [12, ""]
        SDATA: [13, ""]
        AMP_LOW: [14, ""]
        SHUTTER: [15, ""]
        SUB_BIAS: [16, ""]
        STROBE: [17, ""]
        SYNC: [18, ""]
        H1: [19, ""]
        H2: [20, ""]
        RG: [21, ""]
        SHP: [22, ""]
        SHD: [23, ""]
        DATACLK: [24, ""]
    AFE:
      - 0x016
      - >-
        (1.1) A write sends a serial word, if the pins are driven and no program
        runs. The word has gone out by the time the next transfer reads the answer.
      - WORD: ["15:0", "Reads as what SDATA carried during the last word."]
        MSB_FIRST: [16, "Write only. Bit 15 goes first, and comes back first."]
        RELEASE: ["23:20", "Write only. If not zero, SDATA floats after this many bits."]
    BANK0: [0x200, "Program words. A running bank reads as zero. It, and a committed one, ignore writes."]
    BANK1: [0x400, "Likewise."]

- title: Timing core constants
  prefix: CCDT
  column: Value
  entries:
    ID_VALUE: [0x43434454, ""]
    MAJOR_VALUE: [1, ""]
    MINOR_VALUE: [1, ""]
    BANK_WORDS: [512, ""]
    STACK_DEPTH: [4, "Nested calls"]
    CYCLE_ENTRY: [1, "Where ``END`` goes"]
    MAX_PULSE: [64, "Clocks in the longest readout or SUB pulse of core 1.0"]
    MAX_LONG_PULSE: [128, "(1.1) Clocks in the longest readout or SUB pulse"]
    MAX_PULSE_NS: [7500, "The longest pulse that the watchdog is sure to let through"]
    PULSE_REST:
      - 1024
      - >-
        Clocks of rest that each clock of a readout pulse costs. From 1.1, V1 and
        V3 may each have one pulse before all that rest is taken.
    SUB_REST: [255, "Clocks of rest after a SUB pulse"]
    AFE_CLOCKS: [36, "Clocks to send one AFE word"]
    MAX_DIVIDER: [16, "(1.1) Clocks in the longest pixel"]
    EDGE_UNITS: [32, "(1.1) Units of ``EDGES`` in a clock"]
    FLOAT_CLOCKS: [255, "(1.1) Clocks that the pads get to reach their resistors' levels"]
    PADS_IDLE: [0xc00bff, "(1.1) ``PADS`` on a board that is wired rightly and inverts nothing"]
    PADS_GUARDED: [0x3001ff, "(1.1) The pads that make a ``MISMATCH``: the V driver's, H2 and RG"]
    FAULT:
      - null
      - ""
      - PULSE_WIDTH: [0, "A readout pulse was too long."]
        PULSE_DUTY: [1, "A readout pulse came too soon."]
        GATE_LEVEL: [2, "A gate was pulsed while its electrode was not at M."]
        SUB: [3, "A SUB pulse was too long, or came too soon."]
        INSTRUCTION: [4, "A bad opcode, a step of no clocks, or a stack error."]
        CLOCK: [5, "The pixel clock stopped, or ran too slowly."]

- title: Instructions
  prefix: CCDT_OP
  column: Opcode
  entries:
    WORD:
      - null
      - Every instruction.
      - CODE: ["31:28", ""]
    STEP:
      - 1
      - >-
        Hold the pins in a state. H steps in a row make one line. In slow scan the
        first step, and any that changes ``PAIR``, ``H``, ``WINDOW`` or ``CLAMP``,
        begins with a pixel; the step before is held until then.
      - V: ["27:24", "Bit n puts electrode V(n + 1) at M, otherwise at L."]
        GATES: ["23:20", "Take V1A, V1B, V3A, V3B (lowest bit first) to H."]
        SUB: [19, "A SUB pulse, while ``SUBS`` has any left."]
        PAIR: [18, "With ``H``, add columns in twos by leaving out every second reset."]
        H: [17, "Clock the H register."]
        WINDOW: [16, "Deliver the window's columns, if a field is open."]
        CLAMP: [15, "Assert CLPOB on the clamp columns."]
        CLOCKS: ["14:0", "Never pixels, even in slow scan."]
    CALL:
      - 2
      - Run a routine a number of times.
      - TARGET: ["27:19", ""]
        COUNT: ["18:0", "May be zero."]
    RETURN: [3, ""]
    JUMP:
      - 4
      - With no condition, always taken.
      - TARGET: ["27:19", ""]
        IF_TRIGGERED: [0, "Only if a trigger was accepted. Uses it up and clears the tally."]
        IF_HELD: [1, "Only while the trigger pin is active. Adds one to the tally."]
        IF_TALLY: [2, "Only if the tally is not zero. Takes one off it."]
    END: [5, "Change banks if a commit waits, and go to ``CCDT_CYCLE_ENTRY``."]
    SUBS:
      - 6
      - Allow a number of SUB pulses. The last one starts an exposure and the strobe.
      - SYNC: [27, "It raises the sync output too."]
        COUNT: ["26:0", ""]
    EVENT:
      - 7
      - Happens when the next step begins.
      - OPEN: [0, "Begin a field on the pixel bus."]
        SECOND: [1, "It is the second of its frame."]
        CLOSE: [2, "End the field and send its record."]
        MEASURE: [3, "Note the exposure's length (from 1.1 the time too), and drop sync."]
        EXPOSED: [4, "Note the time, and drop the strobe."]
        ARM: [5, "Accept one trigger."]
        RESTART: [6, "(1.1) Note that an exposure starts without a SUB pulse."]
        RESTARTED: [7, "(1.1) With ``MEASURE``, count from ``RESTART``."]
    LEVELS:
      - 8
      - Takes effect when the next step begins.
      - AMP_LOW: [0, "Lower the output amplifier's supply."]
        SHUTTER: [1, "Shut the mechanical shutter."]
        SUB_BIAS: [2, "Substrate bias control."]
    AFE:
      - 9
      - Send a serial word. Waits if the last one is still going out.
      - WORD: ["15:0", "Bit 0 goes first."]
        MSB_FIRST: [16, "(1.1) Bit 15 does."]
    TAG:
      - 10
      - Set what the following records say.
      - PATTERN: ["27:26", "Replace the samples: 1 ramp, 2 walking one."]
        VALUE: ["25:0", "Means nothing to the core."]
    WAIT:
      - 11
      - >-
        (1.1) While a field is open and ``pix_ready`` is low, put the next step off
        by a pixel at a time. The step before goes on without ``WINDOW`` and
        ``CLAMP``, and events happen as the wait begins. There is no wait after a
        step with ``GATES`` or ``SUB``, or between two steps with ``H``.
    CLAMP:
      - 12
      - >-
        (1.1) Say where steps with ``CLAMP`` assert CLPOB, from the next step on.
        With neither bit, as after ``START``, that is on the ``CCDT_CLAMP`` columns.
        The black mean always comes from those.
      - HOLD: [0, "Nowhere, so that the AFE's loop keeps its level."]
        SETTLE: [1, "On the ``CCDT_SETTLE`` columns."]

- title: The field record
  prefix: CCDT_RECORD
  column: Word
  entries:
    VERSION: [0, "The timing core's major version"]
    TAG:
      - 1
      - "Two words: the last ``TAG`` operand"
      - LONG: [28, "(1.1) The record goes on after ``CHECK``."]
    EXPOSURE: [3, "Three words: clocks from the last SUB pulse to ``MEASURE``"]
    EXPOSED_AT: [6, "Three words: the clock count at ``EXPOSED``"]
    SENT_AT: [9, "Three words: the clock count at the end of the field"]
    BLACK_SUM: [12, "Two words: the sum of the clamp columns of the delivered lines"]
    BLACK_COUNT: [14, "How many samples that was"]
    TRIGGERS: [15, "Accepted since ``START``"]
    MISSED: [16, "Triggers that came while not armed"]
    CHECK: [17, "Makes the sum of the words so far 0xffff"]
    WORDS: [18, "The record's length on core 1.0"]
    WAITED: [18, "(1.1) Two words: clocks that this field waited for ``pix_ready``, up to 2^32 - 1"]
    LONG_CHECK: [20, "(1.1) Makes the sum of all words 0xffff again"]
    LONG_WORDS: [21, "(1.1) The record's length"]

- title: Capture core registers
  prefix: CCDC
  column: Byte
  entries:
    ID: [0x000, "Reads ``CCDC_ID_VALUE``."]
    VERSION:
      - 0x004
      - A driver accepts any minor version of a major version that it knows.
      - MAJOR: ["31:16", ""]
        MINOR: ["15:0", ""]
    CONTROL:
      - 0x008
      - ""
      - ENABLE: [0, "Clearing it forgets the queue and the counts, once ``BUSY`` falls. It cannot be set again before."]
    STATUS:
      - 0x00c
      - Read only.
      - BUSY: [0, "A buffer is being written."]
        LINK: [1, "The pixel clock ticks and the timing core runs."]
    IRQ:
      - 0x010
      - Write one to clear.
      - DONE: [0, "A buffer is finished."]
        START: [1, "A frame began."]
        LINK_LOST: [2, "``LINK`` fell."]
    IRQ_ENABLE: [0x014, "The same bits."]
    FORMAT:
      - 0x018
      - This and the next three ignore writes while enabled or busy.
      - PACK: ["1:0", "A ``CCDC_PACK`` value"]
        WEAVE: [2, "Two fields go into one buffer, on alternate rows."]
        SECOND_ON_TOP: [3, "The second field has the top row."]
    GEOMETRY:
      - 0x01c
      - ""
      - WIDTH: ["15:0", "Samples in a line"]
        LINES: ["31:16", "Lines in a field"]
    STRIDE: [0x020, "Bytes from one row to the next, below 65536."]
    SIZE: [0x024, "Bytes in a buffer, below 2^26. Nothing is written beyond."]
    QUEUE: [0x028, "Write a buffer's address to fill the next slot. Ignored when disabled or full."]
    DONE: [0x02c, "Buffers finished, modulo 8. Buffer n used slot n modulo 4."]
    STARTED: [0x030, "The number of the frame that began last."]
    RESULT:
      - 0x040
      - One register for each slot.
      - OVERFLOW: [0, "The FIFO overflowed."]
        SHORT: [1, "Samples, lines or a field were missing."]
        LONG: [2, "There were too many."]
        BUS_ERROR: [3, ""]
        NO_RECORD: [4, "A field's record was absent or damaged."]
        SECOND: [8, "The buffer's last field was the second of its frame."]
    SEQUENCE: [0x050, "One register for each slot: the frame's number."]
    RECORDS: [0x400, "For each slot and field in turn, 32 registers of one record word each."]

- title: Capture core constants
  prefix: CCDC
  column: Value
  entries:
    ID_VALUE: [0x43434443, ""]
    MAJOR_VALUE: [1, ""]
    MINOR_VALUE: [0, ""]
    SLOTS: [4, ""]
    RECORD_ROOM: [32, "Registers for one record"]
    ALIGNMENT: [64, "Of a buffer's address, in bytes"]
    PACK_8: [0, "The top 8 bits"]
    PACK_12: [1, "The top 12 bits, right-aligned in 16"]
    PACK_16: [2, "All 16 bits"]
