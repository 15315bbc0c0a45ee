# SPDX-License-Identifier: GPL-2.0
"""Fault trials, which share boots because the debug kernel's are slow.

A trial is a generator. It writes its script, yields, and is resumed with the
run to check the answers. Every trial must end with a frame that is right.
"""
import tempfile
from pathlib import Path
from typing import Any, Callable, Generator, Optional

import pytest

from .board import Run, boot
from .script import Reply, Script
from .sensors import ICX076, Scene

STRIP = (2, 200, 362, 16)
DEVICES = {"spi": "spi0.0", "i2c": "0-003c", "platform": "9100000.video"}


def binding(bus: str, verb: str) -> tuple[str, str]:
    """The sysfs file that binds or unbinds a device, and what to write."""
    driver = "ccdcap" if bus == "platform" else f"ccdcap-{bus}"
    return f"/sys/bus/{bus}/drivers/{driver}/{verb}", DEVICES[bus]


class Trial(Script):
    """A script on a small, fast crop."""

    def __init__(self, name: str, scene: Scene) -> None:
        super().__init__(None, name)
        self.scene = scene
        self.must_be_right: list[Reply] = []
        self.files: dict[str, str] = {}

    def open(self, device: int = 0) -> None:
        super().open(device)
        self("crop", *STRIP)
        self.set(exposure=20, trigger_mode=0)

    def bind(self, bus: str, fails: Optional[int] = 0) -> Reply:
        return self("write", *binding(bus, "bind"), fails=fails)

    def unbind(self, bus: str) -> Reply:
        return self("write", *binding(bus, "unbind"))

    def good(self) -> Reply:
        self.must_be_right.append(self.frame())
        return self.must_be_right[-1]

    def prove(self) -> None:
        self.start(1)
        self.good()
        self.stop()

    def prove_afresh(self) -> None:
        self.open()
        self.prove()
        self("close")

    def check(self, frame: Reply) -> None:
        self.scene.check(frame, crop=STRIP)


Steps = Generator[None, Run, None]


class Boot:
    """A decorator that makes a test of a trial, and runs it in this boot."""

    def __init__(self, name: str, *options: object, bus: str = "spi",
                 dts: str = "", debug: bool = True) -> None:
        self.name, self.bus, self.dts = name, bus, dts
        self.options = (*["--debug"] * debug, "--bus", bus, *options)
        self.writers: dict[str, Callable[[Trial], Steps]] = {}
        self.trials: dict[str, tuple[Trial, Steps]] = {}
        self.result: Optional[Run] = None

    def _run(self, folder: Path) -> Run:
        scene, files, shell = Scene(folder, ICX076), {}, []
        for name, writer in self.writers.items():
            trial = Trial(name, scene)
            steps = writer(trial)
            next(steps)
            # The next trial gets fresh controls, counters and log.
            trial("close")
            trial.board(allow_cut_pulses=0)
            trial.unbind(self.bus)
            trial.bind(self.bus)
            self.trials[name] = trial, steps
            files.update({name: trial.text, **trial.files})
            shell.append(f"v4l2-script /in/{name} >{name}; dmesg -c >/tmp/o")
        return boot(folder, "\n".join(shell), *scene.options, *self.options,
                    sensor=ICX076.name, dts=self.dts, files=files, check=False,
                    timeout=1500)

    def _test(self, name: str, tmp_path: Path) -> None:
        if not self.result:
            self.result = self._run(Path(tempfile.mkdtemp(dir=tmp_path)))
        run, (trial, steps) = self.result, self.trials[name]
        assert not run.status, run.stderr[-9000:]
        trial.take((run.out / name).read_text(), run.out)
        assert trial.must_be_right
        for frame in trial.must_be_right:
            trial.check(frame)
        with pytest.raises(StopIteration):
            steps.send(run)

    def __call__(self, writer: Callable[..., Steps], *args: object) -> Any:
        name = f"{len(self.writers)}-{writer.__name__}"
        self.writers[name] = lambda trial: writer(trial, *args)

        def test(tmp_path: Path) -> None:
            self._test(name, tmp_path)

        return pytest.mark.xdist_group(self.name)(test)
