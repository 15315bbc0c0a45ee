# SPDX-License-Identifier: GPL-2.0
"""Every fault runs on the debug kernel, and is followed by a checked frame."""
import pytest

from harness.script import Script
from harness.sensors import ICX076, Scene

STRIP = (2, 200, 362, 16)


class Trial(Script):
    """A script on a small, fast crop. All frames from good() must be right."""

    def __init__(self, folder):
        super().__init__(None)
        self.folder = folder
        self.scene = Scene(folder, ICX076)
        self.must_be_right = []

    def open(self, device=0):
        super().open(device)
        self.set(exposure=20, trigger_mode=0)
        self("crop", *STRIP)

    def good(self):
        self.must_be_right.append(self.frame())
        return self.must_be_right[-1]

    def prove(self):
        self.start()
        self.good()
        self.stop()

    def prove_afresh(self, device=0):
        self.open(device)
        self.prove()
        self("close")

    def check(self, frame):
        self.scene.check(frame, crop=STRIP)

    def finish(self, *options, **more):
        run = self.run(self.folder, *self.scene.options, "--debug", *options,
                       sensor=ICX076.name, **more)
        assert self.must_be_right
        for frame in self.must_be_right:
            self.check(frame)
        return run


@pytest.fixture
def trial(tmp_path):
    return Trial(tmp_path)
