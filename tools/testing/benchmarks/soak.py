# SPDX-License-Identifier: GPL-2.0
"""Many frames and many starts, with every sample compared."""
import sys
import tempfile
from pathlib import Path

from harness.script import Reply, Script
from harness.sensors import ICX076, Scene

# One binned field of a small crop is the fastest that the duty limit allows.
CROP = (100, 200, 64, 16)
FRAMES, LOADED_FRAMES, STARTS = 100_000, 10_000, 1_000
# Slab caches keep a few pages either way. A leak of one byte a frame, or of 32
# a start, is more than this.
MEMORY_SLACK_KIB = 24


def kernel_memory(script: Script) -> Reply:
    return script("shell sleep 3; awk '/^(SUnreclaim|VmallocUsed)/ {n += $2} "
                  "/^CmaFree/ {n -= $2} END {print n}' /proc/meminfo")


def steady(script: Script, reference: str, frames: int, buffers: int) -> Reply:
    script.start(buffers)
    reply = script("same", frames, reference)
    script.stop()
    return reply


def workout(script: Script, reference: str, frames: int, loaded_frames: int,
            starts: int) -> list[Reply]:
    runs = [steady(script, reference, frames - loaded_frames, 4)]
    script("shell for cpu in 1 2; do taskset $cpu sh -c 'while :; do :; done' "
           "load >/dev/null & echo $!; done >/tmp/load")
    # A reader that waits its turn on a busy CPU needs buffers for that long.
    runs.append(steady(script, reference, loaded_frames, 32))
    script("shell kill $(cat /tmp/load)")
    return runs + [steady(script, reference, 1, 2) for _ in range(starts)]


def soak(folder: Path) -> bool:
    scene, script = Scene(folder, ICX076), Script()
    script.set(binning=1)
    script("crop", *CROP)
    script.set(exposure=20)
    first, = script.capture()
    reference = first.line.split()[-1]

    # A rehearsal fills the kernel's caches, which would look like growth.
    workout(script, reference, 200, 100, 20)
    before = kernel_memory(script)
    runs = workout(script, reference, FRAMES, LOADED_FRAMES, STARTS)
    after = kernel_memory(script)
    script.run(folder, *scene.options, sensor=ICX076.name, events=False,
               timeout=7200)

    scene.check(first, crop=CROP, binning=(1, 2))
    lost, wrong = (sum(run.answer[kind] for run in runs)
                   for kind in ("lost", "wrong"))
    growth = int(after.output) - int(before.output)
    print(f"{FRAMES} frames, {LOADED_FRAMES} of them under load, and {STARTS} "
          f"starts: {lost} lost, {wrong} wrong, memory {growth:+} KiB")
    return not lost and not wrong and growth < MEMORY_SLACK_KIB


if __name__ == "__main__":
    print("soaking; this takes about a quarter of an hour", flush=True)
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not soak(Path(name)))
