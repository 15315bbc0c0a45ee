# SPDX-License-Identifier: GPL-2.0
"""The driver must not lean on what the models only guess."""
import numpy
import pytest

from harness.script import Script
from harness.sensors import ICX076, ICX406, ICX429, Scene

# Both ends of each figure, as Documentation/models.rst gives them
GUESSES = {
    "rail_ramp_us": (0, 1000), "sub_bias_volts": (7.5, 14),
    "readout_edge_ns": (100, 700), "sub_edge_ns": (10, 75),
    "v_driver_edges": (0.5, 1.5), "v_transfer_rate": (10, 20),
    "h_transfer_loss": (0, 0.00001), "register_wells": (2, 4),
    "register_dark": (1, 4), "antiblooming": (200, 10000),
    "feedthrough_mv": (100, 500), "reset_noise_mv": (0.3, 1.2),
    "read_noise_mv": (0.1, 0.4), "afe_offset_mv": (2, 20),
    "clamp_pixels": (256, 1024), "clamp_range_mv": (100, 400),
    "clamp_off_holds": (0, 1), "sub_decay_us": (50000, 140000),
}
SETTLING_PIXELS = (1 / 40, 1 / 10)


@pytest.mark.parametrize("sensor, end", [
    pytest.param(sensor, end, id=f"{sensor.name}-{('low', 'high')[end]}",
                 marks=[pytest.mark.slow] * (sensor is not ICX076))
    for sensor in (ICX076, ICX429, ICX406) for end in (0, 1)])
def test_the_first_frame_is_good_at_both_ends(tmp_path, sensor, end):
    settings = {name: ends[end] for name, ends in GUESSES.items()}
    settings["settling_ns"] = SETTLING_PIXELS[end] * 1e9 / sensor.hz
    scene, script = Scene(tmp_path, sensor), Script()
    crop = (sensor.black_columns, 200, sensor.width, 64)
    script("crop", *crop)
    script.board(light=0)
    dark, = script.capture()
    script.board(light=0.5)
    lit, = script.capture()
    script.run(tmp_path, "--scene", scene.path, sensor=sensor.name,
               events=False, settings={**settings, "glow_mv_per_s": 0})

    black = dark.meta["clamp_level"]
    assert abs(dark.samples.mean(1) - black).max() < 1.5
    exact = scene.exact(lit, crop=crop, light=0.5)
    error = numpy.sqrt(numpy.mean((lit.samples - exact) ** 2))
    assert error < 0.04 * (exact.mean() - black)
