#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Speed and memory of the tools. A missed goal is only reported."""
import argparse
import os
import resource
import shutil
import statistics
import tempfile
from pathlib import Path

import numpy as np

from judging import photograph
from programs import TOP, Word, built, develop, output
from synthetic import KINDS, TUNGSTEN, expose

ROUNDS = 15
# The kind, width and height of each frame. CMYG sensors are all of video size.
FRAMES = {"still": ("bayer", 2312, 1720),
          **{kind: (kind, 752, 582) for kind in KINDS}}
TITLES = {"still": "Bayer 2312x1720", "plain": "the same in plain C",
          "libraw": "LibRaw's bilinear", "bayer2rgb": "bayer2rgb",
          "bayer": "Bayer 752x582", "cmyg": "CMYG 752x582",
          "sums": "pair sums 752x582",
          "command": "ccdcap develop to PNG", "dcraw": "dcraw_emu -q 0 to PPM"}
# Ours, the other, and the least ratio of our speed to the other's
GOALS = (("still", "libraw", 10), ("still", "bayer2rgb", 0.7),
         ("command", "dcraw", 2), ("cmyg", "bayer", 1), ("sums", "bayer", 1))


def make_frames(folder: Path) -> None:
    scene = np.tile(photograph("motorcycle_left.png"), (4, 4, 1))
    for name, (kind, width, height) in FRAMES.items():
        dump = expose(scene[:height, :width], kind, TUNGSTEN[kind], 0.4)
        develop(folder / f"{name}.dng", *dump.save(folder, name))


def whole_command(*command: Word) -> float:
    """Processor time, the kernel's included, in ns per pixel of the still."""
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    _, width, height = FRAMES["still"]
    before = spent()
    output(*command)
    return (spent() - before) * 1e9 / (width * height)


def on_host(folder: Path) -> None:
    def ours(kernels: str, runs: int, name: str) -> list[Word]:
        return [built("bench-develop"), kernels, runs, folder / f"{name}.raw",
                folder / f"{name}.txt"]

    rivals, dng = built("bench-rivals"), folder / "still.dng"
    commands = {kind: ours("best", 40, kind) for kind in KINDS}
    commands["still"] = ours("best", 8, "still")
    commands["bayer2rgb"] = [rivals, "bayer2rgb", 8, dng]
    commands["libraw"] = [rivals, "libraw", 2, dng]
    commands["plain"] = ours("plain", 1, "still")

    def one_round() -> dict[str, float]:
        times = {name: float(output(*command))
                 for name, command in commands.items()}
        times["command"] = whole_command(built("ccdcap"), "develop", dng, "-o",
                                         folder / "still.png")
        times["dcraw"] = whole_command("dcraw_emu", "-q", 0, dng)
        return times

    # The machine's speed drifts, so each ratio is taken within one round.
    rounds = [one_round() for _ in range(ROUNDS)]

    print("Host, one core: median ns per pixel")
    for name, title in TITLES.items():
        median = statistics.median(times[name] for times in rounds)
        print(f"  {title:26}{median:7.2f}")
    for name, other, least in GOALS:
        ratio = statistics.median(times[other] / times[name]
                                  for times in rounds)
        print(f"  {TITLES[name]} has {ratio:.2f} times the speed of "
              f"{TITLES[other]} (at least {least}: "
              f"{'met' if ratio >= least else 'MISSED'})")


def on_board(folder: Path) -> None:
    """In virtual time a nanosecond is an instruction."""
    for picture in *folder.glob("*.dng*"), folder / "still.png":
        picture.unlink()
    shutil.copy(built("bench-develop", "arm64"), folder / "bench")
    runs = {**{name: ("best", name) for name in FRAMES},
            "plain": ("plain", "still")}
    script = "".join(f"/in/bench {kernels} 2 /in/{name}.raw /in/{name}.txt\n"
                     for kernels, name in runs.values())
    script += ("for count in 1 10 100; do\n"
               "time -f %M ccdcap snap -qo /tmp/a.fits -e 5ms -n $count 2>&1\n"
               "done")
    figures = output(TOP / "tools/testing/vboard/run", "--cpus", 1, "--in",
                     folder, "--", "sh", "-ec", script).split()

    print("Guest (arm64, NEON): instructions per pixel")
    for name, figure in zip(runs, figures):
        print(f"  {TITLES[name]:26}{float(figure):7.2f}")
    print("Guest, ICX429AKL (855 KiB a frame): peak resident KiB of snap")
    for count, figure in zip((1, 10, 100), figures[len(runs):]):
        print(f"  --count {count:<18}{figure:>7}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host-only", action="store_true",
                        help="leave out the virtual board")
    options = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"

    with tempfile.TemporaryDirectory() as name:
        make_frames(Path(name))
        on_host(Path(name))
        if not options.host_only:
            on_board(Path(name))


if __name__ == "__main__":
    main()
