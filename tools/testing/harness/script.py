# SPDX-License-Identifier: GPL-2.0
"""Writes a script for the guest's v4l2-script, and reads its answers.

Each command returns a Reply at once, which Script.run() later fills in.
"""
import errno
import json
from pathlib import Path
from typing import Any, Optional

import numpy

from .board import Run, boot

ANY, NONE, TOP, BOTTOM, INTERLACED, ALTERNATE, TOP_FIRST, BOTTOM_FIRST = (
    0, 1, 2, 3, 4, 7, 8, 9)
SOFTWARE = 1
EIGHT_BIT = ("GREY", "RGGB", "GRBG", "GBRG", "BA81")
TWELVE_BIT = ("RG12", "BA12", "GB12", "BG12")
# A timestamp is late by whatever held up its interrupt, such as the tick.
LATENCY_NS = 100_000


class Reply:
    def __init__(self, line: str, fails: Optional[int]) -> None:
        self.line = line
        self.fails = fails
        self.answer: dict[str, Any] = {}

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("answer", {}):
            raise AttributeError(name)
        return self.answer[name]

    def __repr__(self) -> str:
        return f"<{self.line}: {self.answer}>"

    @property
    def seconds(self) -> float:
        return float(self.ended - self.began) / 1e9

    @property
    def bytes(self) -> bytes:
        return (self.out / Path(self.line.split()[-1]).name).read_bytes()

    @property
    def samples(self) -> numpy.ndarray:
        """A saved frame, in 12-bit codes; 8-bit formats lose the low four."""
        layout = self.layout
        kind = "u1" if layout.fourcc in EIGHT_BIT else "<u2"
        rows = numpy.frombuffer(self.bytes[:layout.size], kind).reshape(
            layout.height, -1)[:, :layout.width].astype(float)
        if layout.fourcc in TWELVE_BIT:
            return rows
        return rows * 16 if kind == "u1" else rows / 16


class Script:
    def __init__(self, device: Optional[int] = 0, name: str = "") -> None:
        self.name = name
        self.replies: list[Reply] = []
        self.layout: Optional[Reply] = None
        if device is not None:
            self.open(device)

    def __call__(self, *words: object, fails: Optional[int] = 0) -> Reply:
        """One command. fails is the errno to expect, or None for any."""
        self.replies.append(Reply(" ".join(map(str, words)), fails))
        return self.replies[-1]

    def open(self, device: int = 0) -> None:
        self("open", f"/dev/video{device}")
        self("metadata", f"/dev/video{device + 1}")

    def set(self, fails: Optional[int] = 0, **controls: int) -> Reply:
        return self("set", *(f"{name}={value}" for name, value
                             in controls.items()), fails=fails)

    def board(self, **settings: float) -> None:
        for name, value in settings.items():
            self("board", f"{name}={value}")

    def trigger(self, mode: int, width_us: int) -> None:
        """One trigger: the button in software mode, and else a pulse."""
        if mode == SOFTWARE:
            self.set(software_trigger=1)
        else:
            self.board(trigger_width_us=width_us,
                       trigger_period_us=width_us + 1, trigger_pulses=1)

    def counter(self, name: str) -> Reply:
        return self("read", f"/sys/kernel/debug/ccdcap/video0/{name}")

    def start(self, buffers: int = 3, dmabuf_size: int = 0) -> Reply:
        self.layout = self("format")
        self("buffers", buffers, dmabuf_size)
        self("queue")
        return self("on")

    def stop(self) -> Reply:
        reply = self("off")
        self("buffers", 0)
        return reply

    def frame(self, save: bool = True) -> Reply:
        path = f"/out/{self.name}{len(self.replies)}.raw"
        reply = self("frame", *[path] * save)
        reply.answer["layout"] = self.layout
        return reply

    def capture(self, count: int = 1, save: bool = True) -> list[Reply]:
        self.start(min(count + 1, 4))
        frames = [self.frame(save) for _ in range(count)]
        self.stop()
        return frames

    @property
    def text(self) -> str:
        return "".join(reply.line + "\n" for reply in self.replies)

    def take(self, answers: str, out: Path) -> None:
        lines = answers.splitlines()
        if len(lines) != len(self.replies):
            raise AssertionError(f"{len(lines)} answers: {answers[-2000:]}")
        for number, (reply, line) in enumerate(zip(self.replies, lines)):
            reply.answer.update(json.loads(line), out=out)
            if reply.fails not in (None, reply.errno):
                raise AssertionError(
                    f"line {number + 1}, {reply}: "
                    f"{errno.errorcode.get(reply.errno, 'no error')}")

    def run(self, folder: Path, *options: object, **more: Any) -> Run:
        files = {"script": self.text, **more.pop("files", {})}
        run = boot(folder, "v4l2-script /in/script", *options, files=files,
                   **more)
        self.take(run.stdout, run.out)
        return run
