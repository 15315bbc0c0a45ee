# SPDX-License-Identifier: GPL-2.0
"""Scenes to learn from, in linear sRGB. None of the photographs that judge
the result is among them."""
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter
from scipy.special import erf

from sensor import Floats
from synthetic import to_linear

SIDE = 176
# They come with the packages of train.list, which name their authors.
PHOTOGRAPHS = {
    "backgrounds/{}_by_*.jpg":
        "Bridge Dragonfly Kleiber Picture_0B Picture_1A Wine aitzgorri free "
        "friends greentock life picosdeeuropa seeding sunset",
    "backgrounds/mate/nature/{}.jpg":
        "Aqua Dune Garden LadyBird RainDrops TwoWings Wood",
    "wallpapers/{}/contents/images/2560x1600.jpg":
        "BytheWater ColdRipple ColorfulCups EveningGlow FallenLeaf "
        "OneStandsOut Path",
    "doc/opencv-doc/examples/data/{}.*g":
        "aloeL board building chicky_512 graf1 home leuvenA leuvenB messi5 "
        "rubberwhale1 smarties starry_night",
}
LUMA = np.array([0.3, 0.59, 0.11], "f4")


def photographs(random: np.random.Generator) -> list[Floats]:
    """Each at several sizes, since reducing is what makes them sharp."""
    found = []
    for pattern, names in PHOTOGRAPHS.items():
        for name in names.split():
            path, = Path("/usr/share").glob(pattern.format(name))
            image = Image.open(path).convert("RGB")
            for size in (360, 520, 760, 1100):
                scale = min(size / max(image.size), 1)
                width, height = (round(side * scale) for side in image.size)
                lens = random.choice([Image.BOX, Image.LANCZOS, Image.BICUBIC])
                found.append(np.asarray(image.resize((width, height), lens),
                                        "f4") / 255)
    return found


def part_of(photograph: Floats, random: np.random.Generator) -> Floats:
    """The busier of two, because a clear sky teaches little."""
    def part() -> Floats:
        y, x = (random.integers(side - SIDE) for side in photograph.shape[:2])
        return photograph[y:y + SIDE, x:x + SIDE]

    srgb = max(part(), part(),
               key=lambda part: np.abs(np.diff(part[::4, :, 1])).mean())
    luma = (srgb @ LUMA)[..., None]
    chroma = (srgb - luma) * random.uniform(0.4, 1.15)
    if random.random() < 0.25:
        chroma = chroma[..., random.permutation(3)]
    if random.random() < 0.4:
        chroma = gaussian_filter(chroma, (0.8, 0.8, 0))
    if random.random() < 0.3:
        luma = luma + random.uniform(0, 0.7) * (
            luma - gaussian_filter(luma, (1, 1, 0)))
    return (luma + chroma).clip(0, 1)


def shapes(random: np.random.Generator) -> Floats:
    """Boxes, discs, wires and fences, which the photographs are short of"""
    fine = int(random.choice([1, 3, 3]))
    saturation = random.choice([0, 0.15, 0.3, 0.8])

    def colour() -> tuple[int, int, int]:
        grey = random.random()
        tint = saturation * (random.random(3) - grey)
        red, green, blue = 255 * (grey + tint)
        return int(red), int(green), int(blue)

    side = SIDE * fine
    image = Image.new("RGB", (side, side), colour())
    draw = ImageDraw.Draw(image)
    for _ in range(random.integers(15, 70)):
        centre = side * complex(*random.random(2))
        angle = random.choice([0, 0.03, 1]) * random.normal() * np.pi
        along = fine * np.exp(1j * angle) * 1j ** random.integers(2)
        length, width = random.uniform(4, 60), 10 ** random.uniform(-0.4, 1.6)
        count = random.integers(3, 14) if width < 2.5 and fine > 1 else 1
        pitch, fill = 2 * width + random.uniform(1.5, 4), colour()
        outline = (np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j])
                   if random.random() < 0.8 else np.exp(0.2j * np.arange(32)))
        for bar in range(count if random.random() < 0.5 else 1):
            points = centre + along * (
                length * outline.real + 1j * (width * outline.imag +
                                              bar * pitch))
            draw.polygon([(z.real, z.imag) for z in points], fill)
    return np.asarray(image.reduce(fine), "f4") / 255


def grey_bars(random: np.random.Generator) -> Floats:
    """As on a test chart, whose edges may fall just between two pixels"""
    def profile(edges: int) -> Floats:
        starts = np.zeros(SIDE, int)
        starts[random.integers(SIDE, size=edges)] = 1
        levels: Floats = random.uniform(0.25, 1, edges + 1)[starts.cumsum()]
        return levels

    grey = np.outer(profile(random.integers(6, 16)),
                    profile(random.choice([0, 0, 6])))
    return np.dstack([grey] * 3)


def stars(random: np.random.Generator) -> Floats:
    count = random.integers(40, 200)
    sigma = 1.3 * 3 ** random.random() / 2.355
    edges = np.arange(SIDE + 1) - SIDE * random.random((2, count, 1))
    y, x = np.diff(erf(edges / sigma / 2 ** 0.5))
    warmth = random.uniform(-0.35, 0.5, (count, 1))
    colours = np.exp(warmth * (1, 0, -1.1))
    colours *= 1.2 * random.random((count, 1)) ** 1.5 / (
        colours.max(1, keepdims=True) * x.max() * y.max())
    sky = 10 ** random.uniform(-2.7, -1.3) * random.uniform(0.7, 1, 3)
    light: Floats = sky + np.stack([(y.T * flux) @ x for flux in colours.T], 2)
    return light


def make_scenes(count: int, random: np.random.Generator) -> Floats:
    sources = photographs(random)
    scenes = np.empty((count, SIDE, SIDE, 3), "f4")
    for scene in scenes:
        choice = random.random()
        if choice < 0.1:
            scene[:] = stars(random)
            continue
        srgb = (grey_bars(random) if choice < 0.13 else
                shapes(random) if choice < 0.25 else
                part_of(sources[random.integers(len(sources))], random))
        scene[:] = to_linear(srgb.astype("f8"))
    return scenes


def view_of(scene: Floats, height: int, width: int,
            random: np.random.Generator) -> Floats:
    """A part of it, turned any way, and lit so that it sometimes clips"""
    if random.random() < 0.5:
        scene = scene.transpose(1, 0, 2)
    y = random.integers(SIDE - height + 1)
    x = random.integers(SIDE - width + 1)
    flip_y, flip_x = random.choice([-1, 1], 2)
    part = scene[y:y + height, x:x + width][::flip_y, ::flip_x]
    return part * np.float32(2 ** random.uniform(-1, 0.5))
