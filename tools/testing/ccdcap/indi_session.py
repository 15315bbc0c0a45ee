# SPDX-License-Identifier: GPL-2.0
"""Runs indi-client on the virtual board, and reads what it received."""
import base64
import re
import struct
from pathlib import Path
from typing import Any, Iterator, Mapping, NamedTuple, Optional, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import fitsio
import numpy as np

from harness.board import boot
from harness.sensors import Scene, Sensor

SHUTTER = "&timing0 { ccdcap,shutter-delays-us = <4000 3000>; };"
SER_HEADER = 178
SER_COLOURS = {0: "mono", 8: "RGGB", 9: "GRBG", 10: "GBRG", 11: "BGGR",
               100: "RGB"}


class Ser(NamedTuple):
    colour: str
    frames: np.ndarray


def read_ser(path: Path) -> Ser:
    """Its header, its frames and their time stamps must agree."""
    data = path.read_bytes()
    code, _, width, height, bits, count = struct.unpack_from("<6i", data, 18)
    shape = (count, height, width) + (3,) * (SER_COLOURS[code] == "RGB")
    frames = np.frombuffer(data, f"<u{bits // 8}", int(np.prod(shape)),
                           SER_HEADER)
    assert len(data) == SER_HEADER + frames.nbytes + 8 * count
    return Ser(SER_COLOURS[code], frames.reshape(shape))


def parse(text: str) -> list[Element]:
    """The text may start or end in the middle of a message."""
    start = re.search("^<[^/]", text, re.M)
    parser = ElementTree.XMLPullParser()
    parser.feed("<all>" + (text[start.start():] if start else ""))
    return [element for _, element in parser.read_events()
            if element.get("device")]


def members(message: Element) -> dict[str, str]:
    return {each.attrib["name"]: (each.text or "").strip() for each in message}


class Session:
    """What the client received, step by step."""

    def __init__(self, folder: Path, sensor: Sensor, shell: str, dts: str = "",
                 options: Sequence[object] = (),
                 files: Optional[Mapping[str, str]] = None,
                 timeout: int = 400) -> None:
        self.scene, self.shutter = Scene(folder, sensor), dts == SHUTTER
        client = Path(__file__).with_name("indi-client").read_text()
        self.out = boot(folder, shell, "--image", "full", *self.scene.options,
                        *options, sensor=sensor.name, dts=dts, tools=True,
                        files={"indi-client": client, **(files or {})},
                        events=False, timeout=timeout).out

    def text(self, name: str) -> str:
        return (self.out / name).read_text()

    def messages(self, step: str, name: Optional[str] = None) -> list[Element]:
        return [message for message in parse(self.text(f"{step}.xml"))
                if name in (None, message.get("name"))]

    def steps(self) -> Iterator[tuple[str, list[Element]]]:
        """Every message, with the step in which it began to arrive."""
        text = self.text("received")
        names, bytes_ = zip(*map(str.split, self.text("steps").splitlines()))
        starts = [match.start() for match in re.finditer("^<[^/]", text, re.M)]
        starts.append(len(text))
        cuts = [starts[index] for index in np.searchsorted(
            starts, [int(first) - 1 for first in bytes_])]
        for name, start, end in zip(names, cuts, [*cuts[1:], len(text)]):
            yield name, parse(text[start:end])

    def values(self, step: str, name: str) -> dict[str, str]:
        return members(self.messages(step, name)[-1])

    def numbers(self, step: str, name: str) -> list[float]:
        return [float(value) for value in self.values(step, name).values()]

    def state(self, step: str, name: str) -> str:
        return self.messages(step, name)[-1].attrib["state"]

    def said(self, step: str) -> str:
        return " ".join(each.get("message", "")
                        for each in self.messages(step))

    def blob(self, step: str) -> bytes:
        return base64.b64decode(self.messages(step, "CCD1")[0][0].text or "")

    def fits(self, step: str) -> Any:
        path = self.out / f"{step}.fits"
        path.write_bytes(self.blob(step))
        return fitsio.read(path, header=True)

    def seconds(self, step: str) -> float:
        start, *_, end = self.text(f"{step}.times").split()
        return float(end) - float(start)

    def exact(self, header: Any, region: Sequence[int],
              binning: tuple[int, int] = (1, 1),
              light: float = 1) -> np.ndarray:
        rows = binning[1]
        left, top, width, height = (
            side - side % step for side, step in zip(region, binning * 2))
        sensor = self.scene.sensor
        crop = (left + sensor.black_columns, top + sensor.black_rows,
                width, height + (height % 2 if rows == 1 else 0))
        millivolts = self.scene.millivolts(header["EXPTIME"] * light, "frame",
                                           crop, binning)[:height // rows]
        gain = 10 ** ((5.3 + 0.035 * header["GAIN"] - 6) / 20)
        return np.minimum(65520, header["BLKLEVEL"]
                          + millivolts / 1000 * gain * 65536)

    def check(self, step: str, *geometry: Any, **more: Any) -> Any:
        samples, header = self.fits(step)
        exact = self.exact(header, *geometry, **more)
        assert samples.shape == exact.shape
        signal, exact = (each - header["BLKLEVEL"]
                         for each in (samples, exact))
        # A shutter's delay leaves half a line of doubt about the exposure.
        doubt = 0.6 * self.scene.sensor.line_seconds * self.shutter
        factor = np.clip(signal.sum() / exact.sum(),
                         1 - doubt / header["EXPTIME"],
                         1 + doubt / header["EXPTIME"])
        assert np.abs(signal - factor * exact).max() < 0.6 * 16
        assert samples.std() > 1000
        return header
