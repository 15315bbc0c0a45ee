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
# Slab caches keep a few pages either way. A leak of 32 bytes a frame, or of
# 256 a start, is more than this.
MEMORY_SLACK_KIB = 200


def kernel_memory(script: Script) -> Reply:
    return script("shell sleep 3; awk '/^(SUnreclaim|VmallocUsed)/ {n += $2} "
                  "/^CmaFree/ {n -= $2} END {print n}' /proc/meminfo")


def soak(folder: Path) -> bool:
    scene, script = Scene(folder, ICX076), Script()
    script.set(binning=1)
    script("crop", *CROP)
    script.set(exposure=20)
    script.start(4)
    first = script.frame()
    script.stop()
    reference = first.line.split()[-1]

    def starts(count: int) -> list[Reply]:
        replies = []
        for _ in range(count):
            script.start(2)
            replies.append(script("same 1", reference))
            script.stop()
        return replies

    starts(20)
    before = kernel_memory(script)
    script.start(4)
    runs = [script("same", FRAMES - LOADED_FRAMES, reference)]
    script.stop()
    script("shell for cpu in 1 2; do taskset $cpu sh -c 'while :; do :; done' "
           "load >/dev/null & echo $! >>/tmp/load; done")
    # A reader that waits its turn on a busy CPU needs buffers for that long.
    script.start(32)
    runs.append(script("same", LOADED_FRAMES, reference))
    script.stop()
    script("shell kill $(cat /tmp/load)")
    runs += starts(STARTS)
    after = kernel_memory(script)
    script.run(folder, *scene.options, sensor=ICX076.name, timeout=7200)

    scene.check(first, crop=CROP, binning=(1, 2))
    lost, wrong = (sum(run.answer[kind] for run in runs)
                   for kind in ("lost", "wrong"))
    growth = int(after.output) - int(before.output)
    print(f"{FRAMES} frames, {LOADED_FRAMES} of them under load, and {STARTS} "
          f"starts: {lost} lost, {wrong} wrong, memory {growth:+} KiB")
    return not lost and not wrong and growth < MEMORY_SLACK_KIB


if __name__ == "__main__":
    print("soaking; this takes some tens of minutes", flush=True)
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not soak(Path(name)))
