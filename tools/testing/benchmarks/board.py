# SPDX-License-Identifier: GPL-2.0
"""Prints how fast the virtual board runs."""
import resource
import tempfile
from pathlib import Path
from typing import Callable

from harness.board import boot
from harness.script import Script
from harness.sensors import ICX076, SENSORS, Sensor, modes

from .report import show

CLOCKS = 25_000_000
TRIES = 2


def host_seconds(work: Callable[[], object]) -> float:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    began = spent()
    work()
    return spent() - began


def clocks_a_second(folder: Path, sensor: Sensor) -> float:
    def stream(count: int) -> float:
        return min(host_seconds(lambda: boot(
            folder, f"v4l2-ctl --stream-mmap --silent --stream-count={count}",
            sensor=sensor.name, events=False)) for _ in range(TRIES))

    clocks = modes(sensor)[0].clocks
    frames = CLOCKS // clocks
    return frames * clocks / (stream(1 + frames) - stream(1))


def an_hour(folder: Path) -> float:
    script = Script()
    script.set(readout_mode=1, exposure_time_absolute=3600 * 10_000)
    script.capture(save=False)
    return host_seconds(lambda: script.run(folder, events=False))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        boot(folder, "true", sensor=ICX076.name)
        for sensor in SENSORS:
            rate = clocks_a_second(folder, sensor)
            show(f"board, {sensor.name}: {rate / sensor.hz:.2f} of the real "
                 "rate", rate / 1e6, "M clocks/s")
        show("board: host time for an hour's exposure, with the boot",
             an_hour(folder), "s", most=60)


if __name__ == "__main__":
    main()
