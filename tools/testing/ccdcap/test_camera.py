# SPDX-License-Identifier: GPL-2.0
"""info, snap and ccddevelop on the virtual board."""
import json
import re
from datetime import datetime

import fitsio
import numpy as np
import pytest
import tifffile

from harness.board import boot
from harness.sensors import ICX076, ICX406, SENSORS
from judging import chart_error, libraw, read_picture, write_picture
from programs import develop, locked, output
from synthetic import chart

DESCRIBE = "(v4l2-ctl --all; v4l2-ctl --get-ctrl=colour_tile)"
NO_CACHE_CLEAN = 0x1000
LIVE = "gst-launch-1.0 -v v4l2src num-buffers=1 ! {} ! filesink location={}"

COMMANDS = """
try() { name=$1; shift; "$@" 2>$name.err && echo 0 >$name.status ||
         echo $? >$name.status; }
state() { v4l2-ctl --all >$1.state; }
v4l2-ctl -c exposure=77,analogue_gain=5 --set-fmt-video=pixelformat=GREY
state before
ccdcap info >info.txt
ccdcap info --json >info.json

date -s '2020-02-03 04:05:06' >/dev/null
ccdcap snap -o given.fits -e 1/250 -g 12dB -m frame --crop 101x60+7+9
ccdcap snap -o given.dng -e '4 ms' -g 191 -m 1 --crop 101x60+7+9
ccdcap snap -o all.fits -e keep --crop all
ccdcap snap -o binned.png --binning 2x2
for light in 0.1 20; do
    vboard-set light=$light
    ccdcap snap -o auto-$light.fits
done

vboard-set light=0
v4l2-ctl -c glow_reduction=0
try long ccdcap snap -o dark.fits -e 2s -m 1 --crop 64x64+0+0
ccdcap snap -o clean.fits --dark dark.fits -q
v4l2-ctl -c glow_reduction=1
vboard-set light=1

small="-m frame --crop 32x32"
for time in 1,5s 100msec 0.01m0.5s 0.02mins 0; do
    ccdcap snap -qo time-$time.fits -e $time $small
done
try twice ccdcap snap -o twice.fits -e 1.5s -m field --crop 32x32
ccdcap snap -o centred.fits -e 5ms --crop 320x240 --type flat \\
    --header 'OBJECT=M 31' --header FOCALLEN=530
for binning in 2 1x4; do
    ccdcap snap -o dark-$binning.fits -e 7ms -g 30 --type dark -m frame \\
        --binning $binning --crop 64x64+10+16
    sed 's/[XY]BINNING=/COMMENT  /g' dark-$binning.fits >old-$binning.fits
    for dark in dark old; do
        ccdcap snap -o after-$dark-$binning.fits --dark $dark-$binning.fits
    done
done
v4l2-ctl -c test_pattern=1,readout_pulse=0
try leftovers ccdcap snap -o leftovers.fits -e 1ms $small
v4l2-ctl -c test_pattern=0,readout_pulse=1

debug=/sys/class/video4linux/video0/dev_debug
echo 11 >$debug
ccdcap snap -o hints.fits -e 1ms $small
echo 0 >$debug
dmesg | grep VIDIOC_QBUF >queued

echo kept >run-0002.fits
ccdcap snap -o run.fits -e 5ms -n 3
for count in 2 20; do
    time -f %M -o memory-$count ccdcap snap -qo /tmp/m.fits -e 5ms -n $count
done

mkdir safe
echo kept >safe/old.dng
try mode ccdcap snap -o safe/old.dng -m fast
try crop ccdcap snap -o safe/old.dng --crop 400x10+0+0
try hours ccdcap snap -o safe/old.dng -e 3h
try shutter ccdcap snap -o safe/old.dng --shutter dark
try mismatch ccdcap snap -o safe/old.dng --dark dark.fits --crop 32x32
try metadata ccdcap snap -o safe/old.dng -d /dev/video1
try signal timeout -s INT 0.3 ccdcap snap -qo safe/old.dng -e 1h -m 1
vboard-set short_lines=100000
try damaged ccdcap snap -o safe/old.dng -e 5ms
vboard-set short_lines=0

mkdir /small
mount -t tmpfs -o size=64k small /small
for type in png dng fits; do
    echo kept >/small/old.$type
    try full-$type ccdcap snap -o /small/old.$type -e 5ms
done
cp -r /small small
state after

fields=$(vboard-set fields)
v4l2-ctl --stream-mmap 2>/dev/null &
until [ $(vboard-set fields) -gt $fields ]; do sleep 0.02; done
try busy ccdcap snap -o safe/old.dng -e 1s -g 500
ccdcap info --json >busy.json
kill $!
wait

v4l2-ctl -c test_pattern=1 --set-fmt-video=pixelformat=CMYS
v4l2-ctl --stream-mmap --stream-count=1 --stream-to=pattern.raw
ccdcap snap -o pattern.fits -e keep
ccdcap snap -o pattern.dng -e keep

rmmod ccdcap_capture
try absent ccdcap snap -o safe/old.dng
"""


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    return write_picture(tmp_path_factory.mktemp("scene") / "chart.png",
                         chart())


def shared_boot(request, factory, name, shell, options, sensor):
    """What a long run of commands leaves behind, for all the processes."""
    base = factory.getbasetemp()
    parallel = hasattr(request.config, "workerinput")
    folder = (base.parent if parallel else base) / name
    with locked(folder):
        if not (folder / "out").exists():
            boot(folder, shell, *options, sensor=sensor.name, tools=True,
                 events=False).out.rename(folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def out(request, tmp_path_factory, scene):
    return shared_boot(request, tmp_path_factory, "ccdcap-commands", COMMANDS,
                       ("--scene", scene), ICX076)


def live_picture(run, name):
    caps = re.findall(r"ccddevelop0.GstPad:src: caps = (.*)",
                      (run.out / f"{name}.log").read_text())[-1]
    width, height, x, y = (int(re.search(pattern, caps)[1]) for pattern in (
        r"width=\(int\)(\d+)", r"height=\(int\)(\d+)",
        r"ratio=\(fraction\)(\d+)", r"ratio=\(fraction\)\d+/(\d+)"))
    pixels = np.fromfile(run.out / name, "u1").reshape(height, width, 4)
    return pixels[..., :3] / 255, width * x / (height * y)


@pytest.mark.parametrize("sensor", SENSORS, ids=lambda sensor: sensor.name)
def test_chart_by_every_route(tmp_path, scene, sensor):
    run = boot(tmp_path, f"""
        for mode in 0 1; do
            v4l2-ctl -c readout_mode=$mode
            v4l2-ctl --stream-mmap --stream-count=1 --stream-to=$mode.raw
            {DESCRIBE} >$mode.txt
            ccdcap snap -o $mode.dng -e keep
            {LIVE.format("ccddevelop", "$mode")} >$mode.log
        done""", "--scene", scene, sensor=sensor.name, tools=True)

    for mode in "01":
        dng = run.out / f"{mode}.dng"
        live, shape = live_picture(run, mode)
        assert re.search(r"v4l2src0.GstPad:src: .*format=\(string\)\w+16",
                         (run.out / f"{mode}.log").read_text())
        pictures = {
            "snap": read_picture(develop(tmp_path / "a.png", dng)),
            "dump": read_picture(develop(
                tmp_path / "b.png", run.out / f"{mode}.raw", "--format-from",
                run.out / f"{mode}.txt")),
            "live": live}
        errors = {name: chart_error(picture)
                  for name, picture in pictures.items()}
        errors["libraw"] = chart_error(libraw(dng), match_exposure=True)
        print(f"\n{sensor.name}, mode {mode}:",
              *(f"{name} {error:.2f}" for name, error in errors.items()))
        # The default matrix was made without the model's CMYG filters.
        assert max(errors.values()) < (3 if sensor.bayer else 4), errors

        height, width, _ = pictures["snap"].shape
        assert [shape, width / height] == pytest.approx([4 / 3] * 2, rel=0.02)


def test_caps_choose_the_mode_and_the_format(tmp_path, scene):
    pipelines = {
        "af1": "queue ! ccddevelop ! video/x-raw,height=97",
        "af2": "video/x-bayer,format=rggb,height=46 ! ccddevelop",
        "whole": "ccddevelop ! video/x-raw,height=1720"}
    run = boot(tmp_path, "\n".join(
        f"{LIVE.format(pipeline, name)} >{name}.log"
        for name, pipeline in pipelines.items()),
        "--scene", scene, sensor=ICX406.name, tools=True)

    for name, height in (("af1", 97), ("af2", 46)):
        picture, _ = live_picture(run, name)
        assert picture.shape == (height, ICX406.width, 3)
        # These modes see the chart's middle: its second row starts orange.
        red, green, blue = picture[height // 4, 100:300].mean(0)
        assert red > green + 0.2 > blue + 0.4
    # v4l2src took the pixel aspect from the strip that was left behind.
    assert live_picture(run, "whole")[1] == ICX406.width / ICX406.height


def test_info(out):
    info = json.loads((out / "info.json").read_text())
    assert (info["version"], info["sensor"]) == (1, "ICX076AK")
    assert info["modes"] == ["Field", "Frame"]
    assert list(info["effective"].values()) == ICX076.effective
    assert info["format"]["fourcc"] == "GREY"
    assert info["format"]["frame_rate"] == pytest.approx(30000 / 1001)
    assert info["exposure_seconds"] == pytest.approx(77 * ICX076.line_seconds)
    assert info["controls"]["analogue_gain"] == 5
    text = (out / "info.txt").read_text()
    assert info["format"]["tile"] in text
    assert re.search(r"link_frequency +0: 6750000\n", text)
    assert "362x492 at 29.97, 25, " in text


def test_headers_carry_the_applied_values(out, tmp_path):
    for path in out / "given.fits", develop(tmp_path / "a.fits",
                                            out / "given.dng"):
        header = fitsio.read_header(path)
        assert "verification OK" in output("fitsverify", "-q", path)
        assert header["EXPTIME"] == pytest.approx(63 * ICX076.line_seconds,
                                                  abs=ICX076.line_seconds / 2)
        assert [header[key] for key in (
            "GAIN", "READOUTM", "NAXIS1", "NAXIS2", "XORGSUBF", "YORGSUBF")
        ] == [191, "Frame", 101, 60, 7, 9]
        since = datetime.fromisoformat(header["DATE-OBS"]) - datetime(
            2020, 2, 3, 4, 5, 6)
        assert 0 <= since.total_seconds() < 10

    with tifffile.TiffFile(out / "given.dng") as dng:
        top, bottom = dng.pages[0].tags["ExposureTime"].value
    assert top / bottom == pytest.approx(header["EXPTIME"])


def test_black_level_is_that_of_the_optical_black(out):
    samples, header = fitsio.read(out / "all.fits", header=True)
    assert samples.shape == (ICX076.all_rows, ICX076.all_columns)
    assert header["BLKLEVEL"] == pytest.approx(samples[:, -10:].mean(), abs=4)


def test_samples_are_the_drivers(out):
    dump = np.fromfile(out / "pattern.raw", "<u2").reshape(-1, ICX076.width)
    assert len(np.unique(dump)) > 100
    assert np.array_equal(fitsio.read(out / "pattern.fits"), dump)
    assert np.array_equal(tifffile.imread(out / "pattern.dng", key=-1), dump)


def test_binning_that_mixes_colours_gives_grey(out):
    picture = read_picture(out / "binned.png")
    assert np.ptp(picture, axis=2).max() == 0 and picture.std() > 0.1


def test_automatic_exposure_follows_the_light(out):
    dim, bright = (fitsio.read_header(out / f"auto-{light}.fits")["EXPTIME"]
                   for light in (0.1, 20))
    assert dim / bright == pytest.approx(200, rel=0.1)
    assert 0.7 < dim / 10 / ICX076.default_seconds < 1.2


def test_dark_frame_removes_the_glow(out):
    dark, clean = (fitsio.read(out / name)[:8, :8].mean()
                   - fitsio.read_header(out / name)["BLKLEVEL"]
                   for name in ("dark.fits", "clean.fits"))
    assert dark > 1000 and abs(clean) < dark / 20
    assert "Exposing: 0 of 2 s" in (out / "long.err").read_text()


@pytest.mark.parametrize("time, seconds, kind", [
    ("1,5s", 1.5, "Light"), ("100msec", 0.1, "Light"), ("0", 0, "Bias"),
    ("0.01m0.5s", 1.1, "Light"), ("0.02mins", 1.2, "Light")])
def test_times_as_people_type_them(out, time, seconds, kind):
    header = fitsio.read_header(out / f"time-{time}.fits")
    assert header["EXPTIME"] == pytest.approx(
        seconds, abs=1.5 * ICX076.line_seconds)
    assert header["IMAGETYP"] == f"{kind} Frame"


def test_centred_crop_and_astronomy_keywords(out):
    header = fitsio.read_header(out / "centred.fits")
    expected = dict(
        NAXIS1=320, NAXIS2=240, XORGSUBF=21, YORGSUBF=126, XPIXSZ=8.1,
        YPIXSZ=4.45, XBINNING=1, YBINNING=1, IMAGETYP="Flat Frame",
        OBJECT="M 31", FOCALLEN=530)
    assert {key: header[key] for key in expected} == expected


@pytest.mark.parametrize("dark", ["dark", "old"])
@pytest.mark.parametrize("binning, x, y", [("2", 2, 2), ("1x4", 1, 4)])
def test_dark_brings_its_settings_along(out, binning, x, y, dark):
    header = fitsio.read_header(out / f"after-{dark}-{binning}.fits")
    expected = dict(
        READOUTM="Frame", NAXIS1=64 // x, NAXIS2=64 // y, XORGSUBF=10,
        YORGSUBF=16, XBINNING=x, YBINNING=y, XPIXSZ=8.1 * x, YPIXSZ=4.45 * y,
        GAIN=30, IMAGETYP="Light Frame", CCDDARK=1)
    assert {key: header[key] for key in expected} == expected
    assert header["EXPTIME"] == pytest.approx(0.007, rel=0.01)


def test_field_readout_tells_its_true_time(out):
    said = (out / "twice.err").read_text()
    assert "Exposing: 0 of 3 s" in said and "half as long" in said
    assert "half as long" not in (out / "long.err").read_text()


def test_settings_that_would_spoil_a_frame_are_told(out):
    said = (out / "leftovers.err").read_text()
    assert "test pattern is on" in said and "readout pulse is stopped" in said


def test_buffers_are_queued_with_a_cache_hint(out):
    """The kernel clears the flag unless it honours it."""
    flags = re.findall(r"flags=(0x\w+)", (out / "queued").read_text())
    assert flags and all(int(word, 16) & NO_CACHE_CLEAN for word in flags)


def test_series_keeps_existing_files_and_needs_no_more_memory(out):
    assert (out / "run-0002.fits").read_text() == "kept\n"
    assert [fitsio.read_header(out / f"run-000{number}.fits")["CCDSEQ"]
            for number in (1, 3, 4)] == [0, 1, 2]
    few, many = (int((out / f"memory-{count}").read_text())
                 for count in (2, 20))
    assert (many - few) * 1024 < 3 * 2 * ICX076.width * ICX076.height


@pytest.mark.parametrize("name, status, reason", [
    ("mode", 1, "0 (Field) 1 (Frame)"), ("crop", 1, "does not fit"),
    ("hours", 1, "longest exposure is 7200 s"),
    ("shutter", 1, "no such setting"), ("mismatch", 1, "dark frame covers"),
    ("metadata", 1, "not a ccdcap video node"), ("signal", 130, "interrupted"),
    ("damaged", 1, "number of samples was wrong"), ("busy", 1, "is busy"),
    ("absent", 1, "no CCD was found"),
    *((f"full-{kind}", 1, "No space left") for kind in ("png", "dng", "fits"))
])
def test_failure_gives_one_line(out, name, status, reason):
    line, = (out / f"{name}.err").read_text().splitlines()
    assert reason in line
    assert int((out / f"{name}.status").read_text()) == status


def test_failures_leave_files_alone(out):
    for folder, count in ("safe", 1), ("small", 3):
        assert [path.read_text() for path in (out / folder).iterdir()
                ] == ["kept\n"] * count


def test_settings_come_back_and_a_busy_camera_keeps_its_own(out):
    assert (out / "after.state").read_text() == (
        out / "before.state").read_text()
    assert (out / "busy.json").read_text() == (out / "info.json").read_text()
