#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How true the developments are, beside LibRaw's and RawTherapee's."""
import argparse
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Iterator

import numpy as np
import tifffile

from judging import PHOTOGRAPHS, photograph, psnr, read_picture
from programs import develop, output
from synthetic import (DAYLIGHT, KINDS, Array, Dump, expose, pair_means,
                       to_linear, to_srgb, with_shot_noise)

LEVEL = 0.5
ELECTRONS = 5000
# The best that LibRaw has for each mosaic
LIBRAW = {"bayer": ("DHT", 11), "cmyg": ("VNG", 1)}
STAR_CELL, STAR_COUNT = 24, 12
STAR_COLOURS = np.array([(1, 0.6, 0.35), (1, 1, 1), (0.55, 0.7, 1)])
SKY = 0.02


def amaze_command(dng: Path, target: Path, bits: int) -> list[str]:
    profile = target.with_suffix(".pp3")
    profile.write_text("[RAW Bayer]\nMethod=amaze\nBorder=0\n"
                       "[Color Management]\nInputProfile=(camera)\n"
                       "OutputProfile=RTv4_sRGB\n")
    return ["env", f"HOME={target.parent}", "rawtherapee-cli", "-q", "-Y",
            "-t", f"-b{bits}", "-p", str(profile), "-o", str(target), "-c",
            str(dng)]


def ours(folder: Path, dump: Dump, kind: str, *options: str) -> Array:
    return read_picture(develop(
        folder / "ours.png", *dump.save(folder), "-b", 1 / LEVEL, "-w",
        "{},{}".format(*DAYLIGHT[kind]), *options))


def rivals(folder: Path, dump: Dump, kind: str,
           rawtherapee: bool = True) -> Iterator[tuple[str, Array]]:
    """In linear light. None of them knows pair sums."""
    if kind not in LIBRAW:
        return
    name, quality = LIBRAW[kind]
    tiff = folder / "rival.tif"
    dng = develop(folder / "mosaic.dng", *dump.save(folder), "--mosaic", "-b",
                  1, "-w", "{},{}".format(*DAYLIGHT[kind]))
    output("dcraw_emu", "-w", "-4", "-T", "-c", 0, "-q", quality, "-Z", tiff,
           dng)
    yield f"LibRaw's {name}", tifffile.imread(tiff) / 65535
    if kind == "bayer" and rawtherapee:
        output(*amaze_command(dng, tiff, 16))
        yield "RawTherapee's AMaZE", to_linear(tifffile.imread(tiff) / 65535)


def matched(linear: Array, truth: Array) -> Array:
    """In sRGB, after the matrix that suits it best, so that no program loses
    by its colours or its brightness. Block means cannot hide a fringe."""
    def blocks(picture: Array) -> Array:
        rows, columns = (side // 10 for side in picture.shape[:2])
        means: Array = picture[:10 * rows, :10 * columns].reshape(
            rows, 10, columns, 10, 3).mean((1, 3))[1:-1, 1:-1].reshape(-1, 3)
        return means

    matrix = np.linalg.lstsq(blocks(linear), blocks(to_linear(truth)),
                             rcond=None)[0]
    return to_srgb(linear @ matrix)


def truth_of(scene: Array, kind: str) -> Array:
    return pair_means(scene) if kind == "sums" else scene


def star_rim(folder: Path, kind: str, width: float, *options: str) -> float:
    """How far a star's worst pixel is from the star's own colour, as a part of
    its peak. @width is the full width at half maximum."""
    random = np.random.default_rng(3)
    fine = (np.arange(4 * STAR_CELL) + 0.5) / 4
    centres = random.uniform(10, 14, (2, STAR_COUNT, STAR_COUNT, 1))
    y, x = (0.5 ** (2 * (fine - centres) / width) ** 2).reshape(
        2, STAR_COUNT, STAR_COUNT, STAR_CELL, 4).mean(4)
    colours = random.choice(STAR_COLOURS, (STAR_COUNT, STAR_COUNT))
    stars = 0.7 * np.einsum("ijy,ijx,ijc->iyjxc", y, x, colours)
    scene = to_srgb(SKY + stars.reshape(STAR_COUNT * STAR_CELL, -1, 3))

    found = to_linear(ours(folder, expose(scene, kind, DAYLIGHT[kind], LEVEL),
                           kind, *options)).reshape(stars.shape) - SKY
    hues = (colours / np.linalg.norm(colours, axis=2, keepdims=True)
            )[:, None, :, None]
    off = np.linalg.norm(np.cross(found, hues), axis=4).max((1, 3))
    return float(np.mean(off / np.linalg.norm(found, axis=4).max((1, 3))))


def print_photographs(folder: Path, scenes: list[Array], kind: str) -> None:
    scores = defaultdict(list)
    for electrons in 0, ELECTRONS:
        for scene in scenes:
            dump = expose(scene, kind, DAYLIGHT[kind], LEVEL)
            if electrons:
                dump = with_shot_noise(dump, electrons / LEVEL)
            results = {f"ccdcap, {quality}": to_linear(
                ours(folder, dump, kind, "--quality", quality))
                for quality in ("best", "fast")}
            truth = truth_of(scene, kind)
            results.update(rivals(folder, dump, kind))
            for name, linear in results.items():
                scores[name].append(psnr(matched(linear, truth), truth))
    print(f"{kind}: mean PSNR in dB, without noise and with {ELECTRONS} "
          "electrons at white")
    for name, values in scores.items():
        clean, noisy = np.reshape(values, (2, -1)).mean(1)
        print(f"  {name:22}{clean:7.1f}{noisy:7.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photograph", nargs="*", type=Path,
                        help="in place of scikit-image's")
    scenes = ([read_picture(path) for path in parser.parse_args().photograph]
              or [photograph(name) for name in PHOTOGRAPHS])
    with tempfile.TemporaryDirectory() as name:
        for kind in KINDS:
            print_photographs(Path(name), scenes, kind)
            print("  A star's rim, in % of its peak, for widths of 1.5, 2 and "
                  "3 pixels")
            for quality in "best", "fast":
                rims = [star_rim(Path(name), kind, width, "--quality", quality)
                        for width in (1.5, 2, 3)]
                print(f"  {'ccdcap, ' + quality:22}" +
                      "".join(f"{100 * rim:7.0f}" for rim in rims))


if __name__ == "__main__":
    main()
