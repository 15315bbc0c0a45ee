# SPDX-License-Identifier: GPL-2.0
"""The command on boards with a 16-bit front end, a thermometer or SPI."""
import json

import fitsio
import numpy as np
import pytest

from harness.board import boot
from harness.sensors import ICX076
from judging import write_picture
from programs import HERE, develop

SMALL = "-m frame --crop 64x64"
THERMOMETER = """
&{/} { thermometer: thermometer {
    compatible = "vboard,thermometer"; #io-channel-cells = <1>; }; };
&timing0 { io-channels = <&thermometer 0>; };"""


def on_board(folder, shell, *options, **more):
    white = write_picture(folder / "white.png", np.ones((8, 8, 3)))
    return boot(folder, shell, "--scene", white, *options, sensor=ICX076.name,
                tools=True, events=False, **more)


def signal(path):
    samples, header = fitsio.read(path, header=True)
    return samples.mean() - header["BLKLEVEL"]


def test_ad9826_and_slow_scan(tmp_path):
    run = on_board(tmp_path, f"""
        v4l2-ctl --all >before
        ccdcap info --json >info.json
        ccdcap snap -o plain.fits -e 5ms -g 0 {SMALL}
        ccdcap snap -o gain.fits -e 5ms -g 6dB --offset 200 {SMALL}
        ccdcap snap -o range.fits -e 5ms -g 0 --input-range 2 {SMALL}
        ccdcap snap -o slow.fits -e 5ms -g 0 --slow-scan 8 {SMALL}
        ccdcap snap -o auto.fits {SMALL}
        vboard-set light=0
        ccdcap snap -o dark.fits -e 5ms -g 9 --offset -5 --input-range 2V \\
            --slow-scan 4 {SMALL}
        ccdcap snap -o clean.fits --dark dark.fits
        for wrong in '-g 64' '-g 20dB' '--slow-scan 17' '--offset 256'; do
            ccdcap snap -o wrong.fits -e 5ms $wrong 2>>refusals || continue
        done
        v4l2-ctl --all >after""", "--afe", "ad9826")
    out = run.out

    assert json.loads((out / "info.json").read_text())["sample_bits"] == 16
    assert len(np.unique(fitsio.read(out / "plain.fits") % 16)) == 16
    plain = signal(out / "plain.fits")
    for name, factor in ("gain", 2), ("range", 2), ("slow", 1):
        header = fitsio.read_header(out / f"{name}.fits")
        assert header["EXPTIME"] == pytest.approx(0.005, rel=0.06)
        assert signal(out / f"{name}.fits") / header["EXPTIME"] == (
            pytest.approx(factor * plain / 0.005, rel=0.03)), name
    assert fitsio.read_header(out / "slow.fits")["CCDSCAN"] == 8
    assert 0.7 < (fitsio.read_header(out / "auto.fits")["EXPTIME"]
                  / ICX076.default_seconds) < 1.2

    header = fitsio.read_header(out / "clean.fits")
    assert [header[key] for key in (
        "CCDADC", "GAIN", "CCDOFFS", "CCDRANGE", "CCDSCAN", "CCDDARK")
    ] == [16, 9, -5, 2, 4, 1]
    assert abs(signal(out / "clean.fits")) < 3

    assert not (out / "wrong.fits").exists()
    for line, reason in zip((out / "refusals").read_text().splitlines(), (
            "0 to 63", "0.0dB to 15.6dB", "to 16, not 17", "-255 to 255"),
            strict=True):
        assert reason in line
    assert (out / "after").read_text() == (out / "before").read_text()


@pytest.mark.slow
def test_measure_in_the_ad9826s_millivolts(tmp_path):
    run = on_board(
        tmp_path, "export WHITE=4; ccdcap measure sensitivity saturation "
        "--json --light-command /in/set-light", "--afe", "ad9826",
        files={"set-light": (HERE / "set-light").read_text()})
    results = json.loads(run.stdout)["results"]
    assert [results[name]["value"] for name in ("sensitivity", "saturation")
            ] == pytest.approx([360, 700], rel=0.03)


def test_temperature(tmp_path):
    run = on_board(tmp_path, f"""
        modprobe vboard-faults millicelsius=-12500
        until v4l2-ctl -C exposure >/dev/null 2>&1; do sleep 0.05; done
        ccdcap info --json >info.json
        ccdcap snap -o colder.fits --cool -5 -e 1ms 2>refusal ||
        ccdcap snap -o cold.fits -e 1ms {SMALL}""", dts=THERMOMETER)
    assert "this camera has no cooler" in (run.out / "refusal").read_text()
    info = json.loads((run.out / "info.json").read_text())
    assert info["temperature_celsius"] == -12.5 and "cooler" not in info
    assert fitsio.read_header(run.out / "cold.fits")["CCD-TEMP"] == -12.5
    assert "-12.5 C" in run.stdout


@pytest.mark.slow
def test_late_frames(tmp_path):
    """The host stalls in the first field, while the second is exposing."""
    run = on_board(tmp_path, """
        late() {
            vboard-set light=$1 link_fault_after=10 link_stall_us=400000
            ccdcap snap -o $2.fits -e $2 -m frame --crop 362x96 2>$2.err
        }
        late 0.001 10s
        late 0.01 1s""", "--receiver", "spi")

    def fields(path):
        samples, header = fitsio.read(path, header=True)
        return ((samples[1::2].mean() - header["BLKLEVEL"])
                / (samples[::2].mean() - header["BLKLEVEL"]))

    kept, retaken = (run.out / f"{name}.fits" for name in ("10s", "1s"))
    header = fitsio.read_header(kept)
    assert header["CCDEXP2"] == pytest.approx(10.4, abs=0.05)
    assert "late readout" in (run.out / "10s.err").read_text()
    header = fitsio.read_header(retaken)
    assert header["CCDSEQ"] == 1 and "CCDEXP2" not in header

    assert fields(kept) / fields(retaken) == pytest.approx(1.04, abs=0.01)
    evened = develop(tmp_path / "a.fits", kept, "--hot-pixels", "all")
    assert fields(evened) == pytest.approx(fields(retaken), rel=0.005)
