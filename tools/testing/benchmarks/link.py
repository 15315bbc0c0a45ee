# SPDX-License-Identifier: GPL-2.0
"""Prints how well the SPI receiver uses its wire, and what it costs the CPU.
Documentation/raspberry-pi.rst has the method."""
import tempfile
from pathlib import Path

from harness.link import FASTEST, LATE, RECEIVER, at_speed
from harness.script import ALTERNATE, ANY, Script
from harness.sensors import ICX076, ICX406, ICX429, Sensor

from .report import show

SAMPLE_BITS = 16


def wire_share(folder: Path, sensor: Sensor, sck_hz: int) -> None:
    """From the end of a field's exposure until its reader has the buffer"""
    script = Script()
    script("format Y16_", sensor.width, sensor.height // 2, ALTERNATE)
    field, = script.capture(save=False)
    script.run(folder, *RECEIVER, "--ideal", sensor=sensor.name,
               dts=at_speed(sck_hz))

    bits = SAMPLE_BITS * field.layout.width * field.layout.height
    seconds = (field.ended - field.meta["exposure_end_ns"]) / 1e9
    late = ", LATE" * bool(field.meta["flags"] & LATE)
    show(f"SPI at {sck_hz / 1e6:.0f} MHz, {sensor.name}: samples' share of "
         f"the wire{late}", 100 * bits / seconds / sck_hz, "%", least=80)


class Work:
    """The CPU's busy time and the link's messages, during one sleep"""

    def __init__(self, script: Script, milliseconds: int) -> None:
        script("busy 0.001")
        self.overhead = script("busy 0.001")
        self.before = script("board link_transfers")
        self.sleep = script("busy", milliseconds)
        self.after = script("board link_transfers")

    @property
    def instructions(self) -> int:
        return int(self.sleep.busy - self.overhead.busy)

    @property
    def messages(self) -> int:
        return int(self.after.value - self.before.value)


def instructions(folder: Path, sensor: Sensor = ICX429) -> None:
    """In virtual time a nanosecond of busy time is one instruction."""
    script, streams = Script(None), {}
    script("shell modprobe vboard-link; sh -c 'echo 300 "
           ">/sys/module/vboard_link/parameters/messages' >/dev/null &")
    script("sleep 20")
    bare = Work(script, 200)
    script("sleep 100")
    script("open /dev/video0")
    for fourcc in ("Y16_", "GREY"):
        script("format", fourcc, sensor.width, sensor.height, ANY)
        interval = script("interval")
        script.start(4)
        script.frame(save=False)
        streams[fourcc] = interval, Work(script, 520)
        script.stop()
    script.run(folder, *RECEIVER, "--ideal", "--cpus", 1, sensor=sensor.name)

    for fourcc, (interval, work) in streams.items():
        frames = work.sleep.seconds * interval.interval[1]
        pixels = sensor.width * sensor.height * frames / interval.interval[0]
        controller = work.messages * bare.instructions / bare.messages
        name = f"SPI, {sensor.name} {fourcc.strip('_')}: instructions a pixel"
        show(f"{name}, ours", (work.instructions - controller) / pixels)
        show("  the SPI core's and the controller's", controller / pixels)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for sensor, sck_hz in ((ICX076, 4_000_000), (ICX076, FASTEST),
                               (ICX406, FASTEST)):
            wire_share(folder, sensor, sck_hz)
        instructions(folder)


if __name__ == "__main__":
    main()
