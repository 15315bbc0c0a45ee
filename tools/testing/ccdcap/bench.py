#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Speed and memory of the tools. A missed goal is only reported."""
import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from judging import photograph
from picture_quality import amaze_command
from programs import TOP, Word, built, develop, output
from synthetic import KINDS, TUNGSTEN, expose

ROUNDS = 15
# The kind, width and height of each frame. CMYG sensors are all of video size.
FRAMES = {"still": ("bayer", 2312, 1720),
          **{kind: (kind, 752, 582) for kind in KINDS}}
TITLES = {"still": "Bayer 2312x1720", "plain": "the same in plain C",
          "libraw": "LibRaw's bilinear", "bayer2rgb": "bayer2rgb",
          "bayer": "Bayer 752x582", "cmyg": "CMYG 752x582",
          "sums": "pair sums 752x582"}
# Ours, the other, and the least ratio of our speed to the other's
GOALS = (("still", "libraw", 10), ("still", "bayer2rgb", 0.8),
         ("cmyg", "bayer", 1), ("sums", "bayer", 1))
SKY_SIZE, SKY_MOST_MB = (7744, 5168), 600


def make_frames(folder: Path) -> None:
    scene = np.tile(photograph("motorcycle_left.png"), (4, 4, 1))
    for name, (kind, width, height) in FRAMES.items():
        dump = expose(scene[:height, :width], kind, TUNGSTEN[kind], 0.4)
        develop(folder / f"{name}.dng", *dump.save(folder, name))


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def whole_command(*command: Word) -> tuple[float, float]:
    """The time that passed and the processor's, the kernel's included"""
    began = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)),
                               stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime


def whole_commands(folder: Path) -> None:
    def ours(name: str, *options: str) -> list[Word]:
        return [built("ccdcap"), "develop", folder / f"{name}.dng", "-o",
                folder / "developed.png", *options]

    dng = folder / "still.dng"
    commands: dict[str, list[Word]] = {
        "ccdcap develop to PNG": ours("still"),
        "the same, --quality fast": ours("still", "--quality", "fast"),
        "dcraw_emu -q 3 to PPM": ["dcraw_emu", "-q", 3, dng],
        "RawTherapee's AMaZE to TIFF":
            [*amaze_command(dng, folder / "developed.tif", 8)],
        "ccdcap, pair sums 752x582": ours("sums")}
    times = np.array([[whole_command(*words) for words in commands.values()]
                      for _ in range(ROUNDS)])

    print(f"Host, {len(os.sched_getaffinity(0))} cores, from a DNG of "
          f"{TITLES['still']}: median ms, and those of the processor")
    for title, (passed, used) in zip(commands, np.median(times, 0) * 1e3):
        print(f"  {title:28}{passed:7.0f}{used:7.0f}")
    for rival in 2, 3:
        passed, used = np.median(times[:, 0] / times[:, rival], 0)
        print(f"  ccdcap takes {passed:.2f} of the time of "
              f"{list(commands)[rival]}, and {used:.2f} of its processor time "
              f"(at most 0.5: {verdict(max(passed, used) <= 0.5)})")


def sky_memory(folder: Path) -> None:
    width, height = SKY_SIZE
    dump = expose(photograph("rocket.jpg")[:400], "bayer", TUNGSTEN["bayer"],
                  0.1)
    dump.samples = np.tile(dump.samples, (13, 13))[:height, :width].copy()
    large = develop(folder / "large.fits", *dump.save(folder, "large"))
    for name in "large.png", "large.tif":
        output("/usr/bin/time", "-f", "%M", "-o", folder / "large.kib",
               built("ccdcap"), "develop", "-q", large, "--sky", "-o",
               folder / name)
        peak = int((folder / "large.kib").read_text()) * 1024 / 1e6
        print(f"Host, --sky on {width * height / 1e6:.0f} Mpixels to {name}: "
              f"{peak:.0f} MB resident (at most {SKY_MOST_MB}: "
              f"{verdict(peak <= SKY_MOST_MB)})")
    for path in folder.glob("large.*"):
        path.unlink()


def on_host(folder: Path) -> None:
    def ours(kernels: str, runs: int, name: str) -> list[Word]:
        return [built("bench-develop"), kernels, runs, folder / f"{name}.raw",
                folder / f"{name}.txt"]

    rivals, dng = built("bench-rivals"), folder / "still.dng"
    commands = {kind: ours("best", 40, kind) for kind in KINDS}
    commands["still"] = ours("best", 8, "still")
    commands["bayer2rgb"] = [rivals, "bayer2rgb", 8, dng]
    commands["libraw"] = ["env", "OMP_NUM_THREADS=1", rivals, "libraw", 2, dng]
    commands["plain"] = ours("plain", 1, "still")

    # The machine's speed drifts, so each ratio is taken within one round.
    rounds = [{name: float(output(*command))
               for name, command in commands.items()} for _ in range(ROUNDS)]

    print("Host, the fast development on one core: median ns per pixel")
    for name, title in TITLES.items():
        median = statistics.median(times[name] for times in rounds)
        print(f"  {title:26}{median:7.2f}")
    for name, other, least in GOALS:
        ratio = statistics.median(times[other] / times[name]
                                  for times in rounds)
        print(f"  {TITLES[name]} has {ratio:.2f} times the speed of "
              f"{TITLES[other]} (at least {least}: "
              f"{verdict(ratio >= least)})")


def on_board(folder: Path) -> None:
    """In virtual time a nanosecond is an instruction."""
    for picture in *folder.glob("*.dng*"), *folder.glob("developed.*"):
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

    with tempfile.TemporaryDirectory() as name:
        make_frames(Path(name))
        on_host(Path(name))
        whole_commands(Path(name))
        sky_memory(Path(name))
        if not options.host_only:
            on_board(Path(name))


if __name__ == "__main__":
    main()
