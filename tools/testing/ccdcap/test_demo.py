# SPDX-License-Identifier: GPL-2.0
"""The README's first command, which boots Debian's stock kernel."""
import subprocess

from harness.sensors import ICX076
from judging import chart_error, read_picture, write_picture
from programs import TOP, built
from synthetic import chart


def test_a_scene_comes_out_in_its_colours(tmp_path):
    # The demo would build it without the lock that the other tests share.
    built("ccdcap")
    write_picture(tmp_path / "chart.png", chart())
    subprocess.run([TOP / "tools/testing/demo", ICX076.name, "chart.png"],
                   cwd=tmp_path, check=True)
    assert chart_error(read_picture(tmp_path / "out/icx076ak.png")) < 4
