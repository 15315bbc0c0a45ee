# SPDX-License-Identifier: GPL-2.0
"""The fast development works in blocks and windows, which must not show."""
import numpy as np
import pytest

from judging import photograph, read_picture
from programs import develop
from synthetic import KINDS, TUNGSTEN, expose

# No pixel depends on a sample that is further away.
REACH = 4


def picture_of(folder, scene, kind, phase=(0, 0)):
    dump = expose(scene, kind.replace("mono", "bayer"), TUNGSTEN["cmyg"], 1,
                  phase)
    if kind == "mono":
        dump.tile = [[0, 0]] * 4
    return read_picture(develop(folder / "a.png", *dump.save(folder), "-b", 1,
                                "-w", "0.75,0.35", "--quality", "fast"))


@pytest.mark.parametrize("kind", [*KINDS, "mono"])
def test_a_crop_of_the_frame_gives_that_crop_of_the_picture(tmp_path, kind):
    scene = photograph("astronaut.png")[100:140, 150:260]
    whole = picture_of(tmp_path, scene, kind)
    inner = np.s_[REACH:-REACH - 1, REACH:-REACH]
    for top, left, width in ((0, 1, 11), (1, 0, 31), (2, 3, 32), (3, 5, 33),
                             (5, 2, 64), (6, 0, 97)):
        crop = np.s_[top:top + 23, left:left + width]
        picture = picture_of(tmp_path, scene[crop], kind, (top, left))
        assert np.array_equal(picture[inner], whole[crop][inner]), width


@pytest.mark.parametrize("kind", KINDS)
def test_edges_and_tiny_frames_keep_a_flat_colour(tmp_path, kind):
    colour = np.array([0.7, 0.4, 0.3])
    for phase, size in enumerate(((4, 2), (5, 3), (7, 32), (6, 63))):
        picture = picture_of(tmp_path, np.tile(colour, (*size, 1)), kind,
                             (phase, phase))
        assert np.abs(picture - colour).max() < 2 / 255, size
