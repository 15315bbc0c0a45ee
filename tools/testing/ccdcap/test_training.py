# SPDX-License-Identifier: GPL-2.0
"""The training makes weights that the library runs as PyTorch does."""
import shutil
import sys

import numpy as np
import pytest
import tifffile

from judging import photograph, psnr
from programs import TOP, make, output
from synthetic import (BLACK, DAYLIGHT, KINDS, default_filters, expose,
                       to_linear, to_srgb)

pytestmark = pytest.mark.slow


def test_the_library_runs_newly_trained_weights(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [str(TOP / "tools/training"), *sys.path])
    import export
    import network
    import scenes
    import sensor
    import torch
    import train

    for part in "tools/ccdcap", "drivers/media/platform/ccdcap/uapi":
        shutil.copytree(TOP / part, tmp_path / part)
    shutil.copy(TOP / "dkms.conf", tmp_path)
    torch.set_num_threads(1)
    random = np.random.default_rng(0)
    examples, trained = scenes.make_scenes(50, random), {}
    for kind in KINDS:
        mosaic = sensor.MOSAICS[kind]
        trained[kind] = network.Network(mosaic, train.FEATURES,
                                        train.PLANS[kind][0])
        train.train(trained[kind], examples, mosaic, 150, random)
        (tmp_path / f"tools/ccdcap/lib/develop/weights-{kind}.c").write_text(
            export.as_c(kind, mosaic.tile, trained[kind]))
    make("-C", tmp_path / "tools/ccdcap", "CFLAGS=-O1", "command")

    # Its flat border tells the library that it has no noise.
    scene = np.pad(0.8 * photograph("coffee.png")[100:228, 200:328],
                   ((40, 40), (40, 40), (0, 0)), constant_values=0.5)
    for kind in KINDS:
        dump = expose(scene, kind, DAYLIGHT[kind])
        output(tmp_path / "build/ccdcap/ccdcap", "develop",
               *dump.save(tmp_path), "--quality", "best", "-b", 1, "-w",
               "{},{}".format(*DAYLIGHT[kind]), "-o", tmp_path / "a.tif")
        exposure = sensor.record(
            to_linear(scene).astype("f4"), sensor.MOSAICS[kind],
            default_filters(kind), DAYLIGHT[kind], 0, random)
        # Both get the samples as they were rounded to 12 bits.
        sites = (dump.samples - np.float32(BLACK)).reshape(52, 4, 104, 2)
        sites *= (exposure.samples.reshape(sites.shape).sum((0, 2), "f8") /
                  sites.sum((0, 2), "f8"))[:, None]
        with torch.no_grad():
            planes = trained[kind](torch.tensor(sites).view(1, 208, 208),
                                   torch.zeros(1))[0].numpy()
        top, left = (208 - np.array(planes.shape[:2])) // 2
        ours = tifffile.imread(tmp_path / "a.tif")[top:-top, left:-left]
        assert psnr(to_srgb(ours / 65535),
                    to_srgb(planes @ exposure.to_rgb.T)) > 50, kind
