# SPDX-License-Identifier: GPL-2.0
"""Turns a picture into the light that falls on each photosite."""
import shutil
from pathlib import Path

import numpy
from PIL import Image, ImageOps

from .cache import Failure, Step, cached
from .debian import SUITE, Archive

SIZES = {"icx076ak": (362, 492), "icx096ake": (510, 492),
         "icx258ak": (768, 494), "icx429akl": (752, 582),
         "icx406aqf": (2312, 1720), "icx259al": (752, 582),
         "icx285al": (1392, 1040), "icx424al": (659, 494)}
PHOTOGRAPH = "usr/lib/python3/dist-packages/skimage/data/astronaut.png"


def photograph() -> Path:
    """NASA's public-domain portrait of Eileen Collins, cut to 4:3."""
    def build(step: Step) -> None:
        package = step.folder / "package"
        with Archive(step) as archive:
            archive.unpack(package, "python3-skimage")
        whole = Image.open(package / PHOTOGRAPH)
        whole.crop((0, 0, whole.width, whole.width * 3 // 4)).save(
            step.folder / "scene.png")
        shutil.rmtree(package)

    return cached("photograph", "fetching a photograph", [SUITE, PHOTOGRAPH],
                  build) / "scene.png"


def _linear(encoded: numpy.ndarray) -> numpy.ndarray:
    return numpy.where(encoded <= 0.04045, encoded / 12.92,
                       ((encoded + 0.055) / 1.055) ** 2.4)


def _planes(picture: Image.Image) -> list[numpy.ndarray]:
    if picture.mode.startswith("I"):
        grey = numpy.asarray(picture) / 65535
        return [grey if picture.format == "PPM" else _linear(grey)] * 3
    upright = ImageOps.exif_transpose(picture).convert("RGB")
    table = _linear(numpy.arange(256) / 255)
    return [table[numpy.asarray(plane)] for plane in upright.split()]


def convert(source: Path, sensor: str, target: Path) -> str:
    """Write bare floats for the model, and return their scene_kind."""
    size = SIZES[sensor]
    try:
        with Image.open(source, formats=("PNG", "JPEG", "PPM")) as picture:
            exact = (picture.format == "PPM" and picture.size == size
                     and picture.mode.startswith("I"))
            planes = _planes(picture)
    except (OSError, ValueError, SyntaxError,
            Image.DecompressionBombError) as error:
        reason = getattr(error, "strerror", None)
        raise Failure(f"cannot read the scene {source}: " + (
            reason or "not a whole PNG, JPEG, PPM or PGM")) from None

    if exact:
        planes[0].astype(numpy.float32).tofile(target)
        return "photosites"
    scaled = [numpy.asarray(Image.fromarray(plane.astype("f4")).resize(size))
              for plane in planes]
    numpy.dstack(scaled).clip(0, 1).tofile(target)
    return "rgb"
