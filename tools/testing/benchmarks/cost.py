# SPDX-License-Identifier: GPL-2.0
"""Prints the driver's costs and latencies. Documentation/performance.rst has
the method."""
import tempfile
from pathlib import Path

from harness.board import boot
from harness.script import Script
from harness.sensors import ICX076, ICX406, ICX429, Sensor, modes

from .report import show

SMALLEST = "--set-selection=target=crop,width=16,height=4"


def busy_per_frame(folder: Path, sensor: Sensor, options: str, seconds: float,
                   vivid: bool = False) -> float:
    """In virtual time a nanosecond of busy time is one instruction."""
    script = Script(None)
    if vivid:
        script("shell modprobe vivid node_types=1 num_inputs=1 input_types=0")
    script(f"shell v4l2-ctl {options}")
    device = "-d2" if vivid else ""
    rate = script(f"shell v4l2-ctl {device} -P")
    script(f"shell v4l2-ctl {device} --stream-mmap --silent >/dev/null 2>&1 &")
    script("sleep", 1000)
    script("busy 0.001")
    overhead, busy = script("busy 0.001"), script("busy", seconds * 1000)
    script("shell killall v4l2-ctl")
    script.run(folder, "--cpus", 1, "--ideal", sensor=sensor.name)
    per_second = float(rate.output.split("second: ")[1].split()[0])
    return float(busy.busy - overhead.busy) / (seconds * per_second)


def idle_per_second(folder: Path) -> float:
    script = Script(None)
    script("sleep 3000")
    script("busy 0.001")
    overhead, busy = script("busy 0.001"), script("busy 6000")
    script.run(folder, "--cpus", 1)
    return float(busy.busy - overhead.busy) / 6


def instructions(folder: Path) -> None:
    rates = f"{SMALLEST} -c exposure=10"
    small = busy_per_frame(folder, ICX076, rates, 4)
    show("instructions a frame, ICX076 16x4", small, most=16_000)
    show("instructions a frame, ICX429 752x582",
         busy_per_frame(folder, ICX429, "-V", 4), most=14_500)
    large = busy_per_frame(folder, ICX406, "-V", 6.006)
    show("instructions a frame, ICX406 2312x1720", large)

    idle = idle_per_second(folder)
    show("instructions a second with no stream", idle)
    show("  ICX406 2312x1720, less that",
         large - idle * modes(ICX406)[0].clocks / ICX406.hz, most=16_000)

    # The same rate for both, so that only the size differs
    slow = busy_per_frame(folder, ICX406, f"{rates}; v4l2-ctl -c "
                          "vertical_blanking=2022", 6.006)
    show("  largest over 16x4 at the same frame rate",
         100 * (large / slow - 1), "%", most=10)
    show("instructions a frame, vivid 640x480 Y16", busy_per_frame(
        folder, ICX076, "-d2 -v width=640,height=480,pixelformat='Y16 ' -p 25",
        4, vivid=True))


def steady_stream(folder: Path) -> None:
    script = Script()
    # An idle board's clock is the guest's; a busy one runs ahead.
    script("board clock")
    script("sleep 2100")
    clock = script("board clock")
    script.start()
    script.frame(save=False)
    before = (script.counter("interrupts"), script.counter("buffers"),
              script("board bus_transfers"))
    frames = [script.frame(save=False) for _ in range(20)]
    after = (script.counter("interrupts"), script.counter("buffers"),
             script("board bus_transfers"))
    run = script.run(folder, "--ideal", sensor=ICX429.name)

    interrupts, buffers = (int(late.output) - int(early.output)
                           for early, late in zip(before[:2], after))
    show("interrupts a buffer", interrupts / buffers, most=1)
    show("bus transfers while streaming", after[2].value - before[2].value,
         most=0)

    # The reading was taken after its command began, so this errs high.
    ends = [end * 1e9 / ICX429.hz for _, end in run.values("last_pixel")]
    offset = clock.value * 1e9 / ICX429.hz - clock.began
    show("last pixel to DQBUF returning, worst", max(
        frame.ended + offset - ends[2 * frame.sequence + 1]
        for frame in frames[2:]) / 1e3, "us", most=100)


def start_and_change(folder: Path, bus: str) -> None:
    script = Script()
    script.set(readout_mode=3)
    script("sleep 2100")
    cold, first = script.start(), script.frame(save=False)
    changes = []
    for lines in (10, 20, 30, 40, 50):
        changes.append(script.set(exposure=lines))
        script.frame(save=False)
        script.frame(save=False)
    script.stop()
    warm, again = script.start(), script.frame(save=False)
    leaving = script.stop()
    script.set(readout_mode=2)
    script.start()
    other = script.frame(save=False)
    script.run(folder, "--ideal", "--bus", bus, sensor=ICX406.name)

    frame_ms = modes(ICX406)[6].clocks / ICX406.hz * 1e3
    for name, nanoseconds, goal in (
            ("STREAMON to first frame, powered down", first.ended - cold.began,
             None),
            ("STREAMON to first frame, powered", again.ended - warm.began,
             None),
            ("STREAMOFF to first frame of AF1", other.ended - leaving.began,
             None),
            ("first new exposure of a stream", changes[0].seconds * 1e9,
             frame_ms),
            ("later new exposures, worst", 1e9 * max(
                change.seconds for change in changes[1:]),
             frame_ms)):
        show(f"AF2 on {bus}: {name}", nanoseconds / 1e6, "ms", most=goal)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        boot(folder, "true")
        instructions(folder)
        steady_stream(folder)
        for bus in ("spi", "i2c"):
            start_and_change(folder, bus)


if __name__ == "__main__":
    main()
