# SPDX-License-Identifier: GPL-2.0
"""Where a release's tests pinned a fault, and what they expect without it."""
from typing import NamedTuple

from runner.history import FIRST_RELEASE, SECOND_RELEASE


class Mend(NamedTuple):
    why: str
    file: str
    then: str
    now: str


UNSETTLED = "it exposed before an external substrate bias had settled"
PROMPT_START = Mend(UNSETTLED, "system/test_exposure.py", "on.seconds < 0.06",
                    "on.seconds < 0.06 + 0.2 * (sensor is ICX076)")
SIZES = ("the list of sizes followed the crop, which hid from compliance that "
         "the Bayer sensor has several")
PER_FILE = "a format depended on whether the file that set it was still open"
BLANKING = "the blanking's range moved with the layout, which fails compliance"

MENDS = {
    FIRST_RELEASE: [
        PROMPT_START,
        Mend("+15 V came up before the substrate's bias",
             "system/test_board_data.py",
             "0b0001, 0b0011, 0b1011, 0b1111, 0b1011, 0b0011, 0b0001",
             "0b0001, 0b1001, 0b1011, 0b1111, 0b1011, 0b1001, 0b0001"),
        Mend(SIZES, "system/test_clients.py", "-m0; v4l2-compliance -s5",
             "-m0 || :; v4l2-compliance -s5 || :"),
        Mend(SIZES, "system/test_clients.py", '"0", "0") for node',
             'str(int(sensor.bayer and node == "video0")), "0") for node'),
        Mend("it judged RG by one width, not by the whole switching table",
             "faults/test_board.py", "RG must be one pulse of 25 ns",
             "RG is high too briefly"),
        Mend("no fault: there are more transfers, and it must strike at each",
             "faults/test_control_bus.py",
             '11, "start": 18, "change": 9', '13, "start": 18, "change": 12'),
    ],
    SECOND_RELEASE: [
        PROMPT_START,
        Mend(UNSETTLED, "system/test_negotiation.py", "-12500; sleep 0.1",
             "-12500; sleep 0.6"),
        Mend("it took pixel edges with which the AD9945's samplers overlap",
             "system/test_afe.py", "208", "160"),
        Mend(PER_FILE, "system/test_negotiation.py", "([8, 1], [1, 1])",
             "([8, 1], [8, 1])"),
        Mend(PER_FILE, "system/test_sequences.py",
             "else (state.pad_format.field,)", "else (pix.field,)"),
        Mend(BLANKING, "system/test_negotiation.py",
             "hblank.minimum == hblank.maximum == ", ""),
        Mend(BLANKING, "system/test_compliance.py",
             "[STALE_RANGE] * 2 * moved", "[]"),
    ],
}
