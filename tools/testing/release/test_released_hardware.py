# SPDX-License-Identifier: GPL-2.0
"""Bitstreams and overlays of every release capture with today's driver."""
import pytest

import released
from harness.link import LATE, RECEIVER
from harness.script import Script
from harness.sensors import ICX076, SENSORS, Scene
from overlay_values import as_source
from pi_parameters import set_parameter
from releasing import run
from runner.history import FIRST_RELEASE, SECOND_RELEASE, release

pytestmark = pytest.mark.history

# Where core 1.0 needs faster edges than typical: what probe says, and the part
EDGES = {"icx096ake": ("RG edges of at most 2500 ps", {"rg_edge_ns": 2.5}),
         "icx406aqf": ("V driver edges of at most 455 ns",
                       {"readout_edge_ns": 455})}
PI_BOARDS = ("raspberry-pi-4", "raspberry-pi-zero-2-w")
# A slow link takes seconds over a whole frame.
ROWS_OVER_SPI = 32


def case(commit, board, bus, sensor, quick=False):
    return pytest.param(commit, board, bus, sensor,
                        id=f"{commit}-{board}-{bus}-{sensor.name}",
                        marks=[] if quick else [pytest.mark.slow])


def capture(folder, commit, overlay, sensor, script, *options, **settings):
    """Every sample must be right, in both of the first two readout modes."""
    scene, cases = Scene(folder, sensor), []
    for readout, scan in enumerate(("frame", "sparse") if sensor.bayer
                                   else ("field", "frame")):
        script.set(readout_mode=readout)
        if "--receiver" in options and scan != "sparse":
            script("crop", sensor.black_columns, 200, sensor.width,
                   ROWS_OVER_SPI)
        script.set(exposure_time_absolute=50)
        cases.append((scan, script("crop"),
                      script.capture(1 if sensor.bayer else 2)))
    script.run(folder, *scene.options, *options,
               *released.options(commit, "gateware", "bindings"),
               sensor=sensor.name, dts=as_source(overlay), settings=settings)

    for scan, crop, frames in cases:
        for frame in frames:
            scene.check(frame, scan, crop.rect)
            assert not frame.meta["flags"] & LATE
    return frame


@pytest.mark.parametrize("commit, board, bus, sensor", [
    case(FIRST_RELEASE, "zynq-7000", "i2c", ICX076, quick=True),
    *(case(FIRST_RELEASE, "kria-k26", "spi", sensor) for sensor in SENSORS),
    case(SECOND_RELEASE, "zynq-7000", "i2c", ICX076, quick=True),
    *(case(SECOND_RELEASE, "de0-nano-soc", "spi", sensor)
      for sensor in SENSORS),
    *(case(SECOND_RELEASE, board, bus, ICX076)
      for board, bus in zip(PI_BOARDS, ("spi", "i2c")))])
def test_board_overlay(tmp_path, commit, board, bus, sensor):
    overlay, script = tmp_path / "board.dtbo", Script()
    run(release(commit) / "dt-bindings/overlays/build", board, bus,
        sensor.name, overlay)
    old_core = commit == FIRST_RELEASE
    advice, part = (EDGES if old_core else {}).get(
        sensor.name, ("ccdcap,inverted-pins", {}))
    log = script("shell dmesg | grep 'safe for' || true")
    capture(tmp_path, commit, overlay, sensor, script, "--bus", bus,
            *RECEIVER * (board in PI_BOARDS), **part)

    assert [advice in line for line in log.output.splitlines()] == (
        [True] * old_core)


def with_parameters(folder, line):
    overlay = folder / "ccdcap.dtbo"
    run("dtc", "-@", "-o", overlay,
        release(SECOND_RELEASE) / "dt-bindings/overlays/ccdcap-overlay.dts")
    for parameter in line.split(","):
        set_parameter(overlay, *parameter.split("="))
    return overlay


def test_every_dtoverlay_parameter(tmp_path):
    """The board has the AD9826, the inverters and the rates that it names."""
    overlay = with_parameters(
        tmp_path, "sensor=icx076ak,afe=ad9826,speed=20000000,pace=16000000,"
        "clock=6700000,vl=8200000,vsub=10500000,inverted=0x18")
    script = Script()
    rate = script("get pixel_rate")
    frame = capture(tmp_path, SECOND_RELEASE, overlay, ICX076, script,
                    *RECEIVER, "--afe", "ad9826", inverted_waves=0xffffff)
    # The AD9826 needs two clocks for a pixel.
    assert (rate.value, frame.meta["sample_bits"]) == (6_700_000 // 2, 16)


@pytest.mark.slow
@pytest.mark.parametrize("sensor", SENSORS, ids=lambda sensor: sensor.name)
def test_dtoverlay_line(tmp_path, sensor):
    line = f"sensor={sensor.name}" + ",vsub=9000000" * (sensor is ICX076)
    capture(tmp_path, SECOND_RELEASE, with_parameters(tmp_path, line), sensor,
            Script(), *RECEIVER)
