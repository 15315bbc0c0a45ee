# SPDX-License-Identifier: GPL-2.0
# The one source of the hardware interface. After a change, run "make regmap".
#
# An entry is NAME: [value, text] or NAME: [value, text, fields]; a value of
# null defines only the fields. A field is NAME: [bit or "high:low", text].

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
        STOP: [1, "Park the pins, once any pulse under way has ended."]
        COMMIT: [2, "Change banks at the next ``END``."]
        CANCEL: [3, "Withdraw a commit."]
        TRIGGER: [4, "A software trigger."]
    STATUS:
      - 0x003
      - Read only.
      - RUNNING: [0, ""]
        BANK: [1, "The bank that runs, or ran last."]
        PENDING: [2, "A commit is waiting."]
        FAULT: ["13:8", "Why the core stopped: ``CCDT_FAULT`` bits."]
    DRIVE:
      - 0x004
      - Ignores writes while running.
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
      - The columns to deliver, counted from the first H clock of a line.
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
      - DELAY: ["4:0", "Clocks from a pixel at the CCD's output to its sample at the AFE's."]
    TRIGGER:
      - 0x009
      - ""
      - EXTERNAL: [0, "Listen to the trigger pin."]
        ACTIVE_LOW: [1, ""]
    PHASE_CCD:
      - 0x00a
      - Waveforms within a pixel. Bit n is the level in eighth n.
      - H1: ["7:0", ""]
        H2: ["15:8", ""]
        RG: ["23:16", ""]
    PHASE_AFE:
      - 0x00b
      - Likewise.
      - SHP: ["7:0", ""]
        SHD: ["15:8", ""]
        DATACLK: ["23:16", ""]
    BANK0: [0x200, "Program words. A running bank reads as zero. It, and a committed one, ignore writes."]
    BANK1: [0x400, "Likewise."]

- title: Timing core constants
  prefix: CCDT
  column: Value
  entries:
    ID_VALUE: [0x43434454, ""]
    MAJOR_VALUE: [1, ""]
    MINOR_VALUE: [0, ""]
    BANK_WORDS: [512, ""]
    STACK_DEPTH: [4, "Nested calls"]
    CYCLE_ENTRY: [1, "Where ``END`` goes"]
    MAX_PULSE: [64, "Clocks in the longest readout or SUB pulse"]
    PULSE_REST: [1024, "Clocks of rest that each clock of a readout pulse costs"]
    SUB_REST: [255, "Clocks of rest after a SUB pulse"]
    AFE_CLOCKS: [36, "Clocks to send one AFE word"]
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
      - Hold the pins in a state.
      - V: ["27:24", "Bit n puts electrode V(n + 1) at M, otherwise at L."]
        GATES: ["23:20", "Take V1A, V1B, V3A, V3B (lowest bit first) to H."]
        SUB: [19, "A SUB pulse, while ``SUBS`` has any left."]
        PAIR: [18, "With ``H``, add columns in twos by leaving out every second reset."]
        H: [17, "Clock the H register."]
        WINDOW: [16, "Deliver the window's columns, if a field is open."]
        CLAMP: [15, "Assert CLPOB on the clamp columns."]
        CLOCKS: ["14:0", ""]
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
        MEASURE: [3, "Note the exposure's length, and drop sync."]
        EXPOSED: [4, "Note the time, and drop the strobe."]
        ARM: [5, "Accept one trigger."]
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
    TAG:
      - 10
      - Set what the following records say.
      - PATTERN: ["27:26", "Replace the samples: 1 ramp, 2 walking one."]
        VALUE: ["25:0", "Means nothing to the core."]

- title: The field record
  prefix: CCDT_RECORD
  column: Word
  entries:
    VERSION: [0, "The timing core's major version"]
    TAG: [1, "Two words: the last ``TAG`` operand"]
    EXPOSURE: [3, "Three words: clocks from the last SUB pulse to ``MEASURE``"]
    EXPOSED_AT: [6, "Three words: the clock count at ``EXPOSED``"]
    SENT_AT: [9, "Three words: the clock count at the end of the field"]
    BLACK_SUM: [12, "Two words: the sum of the clamp columns of the delivered lines"]
    BLACK_COUNT: [14, "How many samples that was"]
    TRIGGERS: [15, "Accepted since ``START``"]
    MISSED: [16, "Triggers that came while not armed"]
    CHECK: [17, "Makes the sum of all words 0xffff"]
    WORDS: [18, "The record's length"]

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
