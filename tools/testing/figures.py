# SPDX-License-Identifier: GPL-2.0
"""Draws the manual's figures from the virtual board: make figures."""
import tempfile
from pathlib import Path

import numpy
from PIL import Image, ImageDraw

from harness.board import TOP, boot
from harness.live import chromium, resize, running_board
from harness.vcd import Trace, read_vcd
from head.__main__ import drawings
from head.sensors import SENSORS

FIGURES = TOP / "Documentation/figures"
VERTICAL = ("XV1", "XV2", "XV3", "XV4", "XSG1A", "XSG3A", "XSUB", "H_CLOCKING")
PIXEL = ("H1", "H2", "RG", "SHP", "SHD", "DATACLK")


def diagram(name: str, trace: Trace, pins: tuple[str, ...], start: int,
            nanoseconds: int) -> None:
    left, width, pitch = 100, 600, 28
    parts = []
    for row, pin in enumerate(pins):
        base = pitch * (row + 1)
        first = [level for time, level in trace[pin] if time <= start][-1]
        edges = "".join(
            f"H{left + (time - start) * width / nanoseconds:.1f}"
            f"V{base - 16 * level}" for time, level in trace[pin]
            if start < time < start + nanoseconds)
        parts.append(f'<text x="4" y="{base - 3}">{pin}</text>'
                     f'<path d="M{left} {base - 16 * first}{edges}'
                     f'H{left + width}" fill="none" stroke="navy"/>')
    bottom = pitch * (len(pins) + 1)
    for tick in range(6):
        parts.append(f'<text x="{left + tick * width // 5}" y="{bottom}" '
                     f'text-anchor="middle">{tick * nanoseconds / 5000:g} us'
                     "</text>")
    (FIGURES / f"{name}.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{left + width + 40}" '
        f'height="{bottom + 10}" font-family="sans-serif" font-size="12">\n'
        '<rect width="100%" height="100%" fill="white"/>\n'
        + "\n".join(parts) + "\n</svg>\n")


def diagrams(folder: Path) -> None:
    boot(folder, "v4l2-ctl --set-selection=target=crop,width=64,height=4 "
         "-c exposure=5 --stream-mmap --stream-count=1", "--vcd",
         folder / "pins.vcd", settings={"vcd_fast": 1})
    trace = read_vcd(folder / "pins.vcd")
    pulse = next(time for time, level in trace["XSG1A"] if not level)
    sub = max(time for time, level in trace["XSUB"]
              if not level and time < pulse)
    diagram("line", trace, VERTICAL, sub - 3000, 10000)
    diagram("readout", trace, VERTICAL, pulse - 6000, 20000)
    diagram("pixel", trace, PIXEL, sub + 10000, 250)


def pictures(folder: Path) -> None:
    card = Image.new("RGB", (800, 600), "#777")
    draw = ImageDraw.Draw(card)
    for index, colour in enumerate(("#eee", "#cc2", "#2cc", "#2b2", "#c2c",
                                    "#c22", "#22c", "#111")):
        draw.rectangle((100 * index, 0, 100 * index + 99, 200), colour)
    draw.ellipse((80, 260, 360, 540), "#d98")
    draw.polygon([(460, 540), (600, 260), (740, 540)], "#248")
    card.save(folder / "card.png")

    shots = {"field": "", "binned": "v4l2-ctl -c binning=3;"}
    run = boot(folder, "".join(f"{setup} ccdcap snap -o {name}.png\n"
                               for name, setup in shots.items()),
               "--scene", folder / "card.png", tools=True)
    for name in shots:
        picture = Image.open(run.out / f"{name}.png").convert("RGB")
        picture.resize((320, 240)).save(FIGURES / f"{name}.jpg", quality=85)


def live_view(folder: Path) -> None:
    """The page, on a made-up cluster of stars"""
    random = numpy.random.default_rng(1)
    y, x = numpy.mgrid[:582, :752]
    sky = numpy.full((*x.shape, 3), 0.003)
    for rank in range(1, 300):
        left, top = random.normal((376, 291), 110 if rank % 2 else 300)
        star = numpy.exp(-((x - left) ** 2 + (y - top) ** 2) / 5) / rank ** 0.8
        sky += star[..., None] * (0.3, 0.55, random.uniform(0.4, 1))
    Image.fromarray((255 * sky.clip(0, 1) ** (1 / 2.2)).astype("u1")).save(
        folder / "stars.png")

    with (running_board("--cooler", "--scene", folder / "stars.png") as live,
          chromium(folder) as browser):
        live.start("--sky --exposure 20ms")
        resize(browser, 960, 480)
        browser.get(live.url)
        live.status(lambda now: now.get("frame", {}).get("number", 0) > 30)
        browser.save_screenshot(str(folder / "page.png"))
    Image.open(folder / "page.png").convert("RGB").resize((720, 360)).save(
        FIGURES / "live.jpg", quality=85, subsampling=0)


def schematic() -> None:
    for name, text in drawings(SENSORS["icx429akl"]).items():
        if name.endswith(".svg"):
            (FIGURES / f"head-{name}").write_text(text)


if __name__ == "__main__":
    schematic()
    with tempfile.TemporaryDirectory() as work:
        diagrams(Path(work))
        pictures(Path(work))
        live_view(Path(work))
