# SPDX-License-Identifier: GPL-2.0
"""What may befall indi_ccdcap in a night, and what it must make of that."""
from datetime import datetime
from pathlib import Path

import fitsio
import numpy as np
import pytest

from harness.sensors import ICX076
from harness.trials import binding
from indi_session import Session, read_ser

pytestmark = pytest.mark.xdist_group("indi-mishaps")

REGION = (100, 200, 64, 48)
LIGHT = 0.05
RELEASED = Path(__file__).with_name("released") / "indi-config.xml"

NIGHT = """
. /in/indi-client
vboard-set light={light}
region() {{
    send Number CCD_FRAME X={0} Y={1} WIDTH={2} HEIGHT={3}
}}
unplug() {{ echo {unbind[1]} >{unbind[0]}; }}
plug() {{ echo {bind[1]} >{bind[0]}; }}
""".format(*REGION, light=LIGHT, unbind=binding("spi", "unbind"),
           bind=binding("spi", "bind")) + """
date -s "2026-01-01 20:00:00" >/dev/null
v4l2-ctl --all >before.state
connect first
region
send Number CCD_GAIN GAIN=40
send Number STREAMING_EXPOSURE STREAMING_EXPOSURE_VALUE=0.1
expose plain 0.1

step part
send Number CCD_STREAM_FRAME X=5 Y=3 WIDTH=34 HEIGHT=20
send Text RECORD_FILE RECORD_FILE_DIR=/out RECORD_FILE_NAME=part
send Number RECORD_OPTIONS RECORD_FRAME_TOTAL=3
send Switch RECORD_STREAM RECORD_FRAME_ON=On
send Number CCD_STREAM_FRAME WIDTH=16
await 'name="RECORD_STREAM" state="Idle"'
send Number CCD_STREAM_FRAME X=0 Y=0 WIDTH=64 HEIGHT=48
step timed
send Text RECORD_FILE RECORD_FILE_NAME=timed
send Number RECORD_OPTIONS RECORD_DURATION=0.5
send Switch RECORD_STREAM RECORD_DURATION_ON=On
await 'name="RECORD_STREAM" state="Idle"'

step lengthened
send Number STREAMING_EXPOSURE STREAMING_EXPOSURE_VALUE=50
send Switch CCD_VIDEO_STREAM STREAM_ON=On
sleep 2
step shortened
send Number STREAMING_EXPOSURE STREAMING_EXPOSURE_VALUE=0.1
await '</setBLOBVector>'
v4l2-ctl -c exposure_time_absolute=900000,test_pattern=1
sleep 1.5
step meddled
# The first picture to end may have begun before this step.
await '</setBLOBVector>' 2
send Text RECORD_FILE RECORD_FILE_NAME=cut
send Switch RECORD_STREAM RECORD_ON=On
sleep 0.5
step cut
send Switch CONNECTION DISCONNECT=On
connect after-cut
v4l2-ctl -C exposure_time_absolute,test_pattern >meddled.state
v4l2-ctl -c restore_defaults=1

region
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=20
send Switch CONNECTION DISCONNECT=On
connect reconnected
ask after-busy

region
for leap in 3600 -3600; do
    step "clock$leap"
    send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=3
    sleep 0.5
    date -s "@$(($(date +%s) + leap))" >/dev/null
    sleep 2
    await 'name="CCD_EXPOSURE" state="Ok"'
    date +%FT%T >"clock$leap.date"
done

step retyped
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=0.1
send Switch CCD_FRAME_TYPE FRAME_FLAT=On
await 'name="CCD_EXPOSURE" state="Ok"'
send Switch CCD_FRAME_TYPE FRAME_LIGHT=On

step series
send Switch UPLOAD_MODE UPLOAD_BOTH=On
send Text UPLOAD_SETTINGS UPLOAD_DIR=/out/series UPLOAD_PREFIX=at_ISO8601
send Switch CCD_FAST_TOGGLE INDI_ENABLED=On
send Number CCD_FAST_COUNT FRAMES=6
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=0.001
await 'name="CCD_EXPOSURE" state="Ok"' 6

mkdir /tmp/card
mount -t tmpfs -o size=24k card /tmp/card
step full
send Text UPLOAD_SETTINGS UPLOAD_DIR=/tmp/card UPLOAD_PREFIX=light_XXX
send Number CCD_FAST_COUNT FRAMES=5
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=0.1
await 'name="CCD_EXPOSURE" state="Alert"'
cp -r /tmp/card full
rm /tmp/card/*
step full-video
send Text RECORD_FILE RECORD_FILE_DIR=/tmp/card RECORD_FILE_NAME=full
send Switch RECORD_STREAM RECORD_ON=On
await 'name="RECORD_STREAM" state="Alert"'
cp /tmp/card/full.ser .
send Switch CCD_FAST_TOGGLE INDI_DISABLED=On
send Switch UPLOAD_MODE UPLOAD_CLIENT=On

step saved
send Number CCD_GAIN GAIN=50
send Number CCD_OFFSET OFFSET=60
send Switch CONFIG_PROCESS CONFIG_SAVE=On
send Number CCD_GAIN GAIN=55
send Switch CONNECTION DISCONNECT=On
connect kept
region
send Number CCD_BINNING HOR_BIN=2 VER_BIN=2
expose last 0.01
dismiss killed
v4l2-ctl --all >killed.state
ln -s "$(command -v indi_ccdcap)" /tmp/indi_dsi_ccd
launch again /tmp/indi_dsi_ccd
send Switch CONFIG_PROCESS CONFIG_SAVE=On
connect restarted

region
send Text RECORD_FILE RECORD_FILE_DIR=/out RECORD_FILE_NAME=ended
send Switch RECORD_STREAM RECORD_ON=On
sleep 0.8
kill "$(pidof indi_dsi_ccd)"
while pidof indi_dsi_ccd >/dev/null; do sleep 0.02; done
v4l2-ctl --all >ended.state

cp /in/released.xml "/tmp/.indi/ccdcap CCD_config.xml"
launch released-start
connect released
step released-load
send Switch CONFIG_PROCESS CONFIG_LOAD=On
settle
expose released-picture 0.1

step gone-idle
unplug
await 'delProperty.*CCDCAP_MATRIX'
plug
connect back
step gone-exposing
region
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=600
settle
unplug
await 'delProperty.*CCDCAP_MATRIX'
connect still-gone
plug
connect back-again
region
expose replugged 0.1

step silent
vboard-set core_absent=1
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=0.1
await 'name="CCD_EXPOSURE" state="Alert"'
"""

TWO_CAMERAS = """
. /in/indi-client
for DEVICE in Main Guide; do
    launch "$DEVICE-start"
    connect "$DEVICE"
    send Number CCD_GAIN GAIN=${#DEVICE}0
done
DEVICE="ccdcap CCD"
connect third
ccdcap snap -q -o between.fits -e 5ms -g 7 --crop 16x8+0+0

step leave
for DEVICE in Main Guide; do
    send Switch CONNECTION DISCONNECT=On
    settle
done
for DEVICE in Guide Main; do
    connect "$DEVICE-again"
    send Number CCD_FRAME X=100 Y=200 WIDTH=64 HEIGHT=48
    expose "$DEVICE-picture" 0.012
done
"""


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    return Session(tmp_path_factory.mktemp("night"), ICX076, NIGHT,
                   files={"released.xml": RELEASED.read_text()})


def check_recording(night, name, step="plain", region=REGION):
    """Its frames are like the picture of that step."""
    frames = read_ser(night.out / name).frames
    exact = night.exact(night.fits(step)[1], region, light=LIGHT)
    assert len(frames) and np.abs(frames - exact).max() < 0.6 * 16
    return frames


def test_a_recording_has_the_live_views_region(night):
    frames = check_recording(night, "part.ser", region=(105, 203, 32, 20))
    assert len(frames) == 3
    assert night.numbers("part", "CCD_STREAM_FRAME") == [5, 3, 32, 20]
    assert "stop the recording first" in night.said("part")


def test_a_recording_lasts_its_time(night):
    # The frame during which the time runs out is the last.
    assert 2 <= len(check_recording(night, "timed.ser")) <= 5
    assert night.seconds("timed") >= 0.5


def test_a_shortened_live_exposure_starts_again(night):
    assert night.seconds("shortened") < 1


def test_a_live_view_outlasts_another_programs_settings(night):
    assert night.blob("meddled") == night.blob("shortened")
    assert night.text("meddled.state").split()[1:4:2] == ["900000", "1"]


def test_disconnecting_ends_what_runs(night):
    check_recording(night, "cut.ser")
    for name, off in (("RECORD_STREAM", "RECORD_OFF"),
                      ("CCD_VIDEO_STREAM", "STREAM_OFF")):
        assert night.values("after-cut", name)[off] == "On"
        assert night.state("after-cut", name) == "Idle"
    assert night.state("after-busy", "CCD_EXPOSURE") == "Idle"
    assert night.numbers("after-busy", "CCD_EXPOSURE") == [0]


@pytest.mark.parametrize("step", ["clock3600", "clock-3600"])
def test_setting_the_clock_changes_only_the_date(night, step):
    assert 4 <= len(night.messages(step, "CCD_EXPOSURE")) <= 6
    header = night.fits(step)[1]
    assert header["EXPTIME"] == pytest.approx(3, abs=0.001)
    end = datetime.fromisoformat(night.text(f"{step}.date").strip())
    ago = end - datetime.fromisoformat(header["DATE-OBS"])
    assert 2 < ago.total_seconds() < 4


def test_a_picture_keeps_the_type_that_it_began_with(night):
    assert night.fits("retyped")[1]["IMAGETYP"] == "Light Frame"


def test_a_series_of_short_exposures_is_whole(night):
    dates = {fitsio.read_header(path)["DATE-OBS"]
             for path in (night.out / "series").iterdir()}
    assert len(dates) == len(night.messages("series", "CCD1")) == 6
    assert night.state("series", "CCD_FAST_COUNT") == "Idle"


def test_a_full_disk_is_an_error_and_cuts_no_file(night):
    saved, = (night.out / "full").iterdir()
    assert saved.read_bytes() == night.blob("full")
    assert night.values("full", "CCD_FILE_PATH") == {
        "FILE_PATH": "/tmp/card/light_001.fits"}
    assert "light_002.fits: No space left" in night.said("full")
    # The client has the picture that the disk could not take.
    assert len(night.messages("full", "CCD1")) == 2
    assert night.state("full", "CCD_FAST_COUNT") == "Idle"

    assert "full.ser: No space left" in night.said("full-video")
    assert len(check_recording(night, "full.ser")) == 3


def test_settings_last(night):
    for step, gain in ("kept", 55), ("restarted", 50):
        assert night.numbers(step, "CCD_GAIN") == [gain]
        assert night.numbers(step, "CCD_OFFSET") == [60]


def test_a_link_gives_it_a_name_that_indi_allsky_knows(night):
    info = night.values("again", "DRIVER_INFO")
    assert info["DRIVER_EXEC"] == "indi_dsi_ccd"


def test_the_last_releases_saved_settings_load(night):
    assert "ERROR" not in night.said("released") + night.said("released-load")
    assert night.numbers("released", "CCDCAP_WHITE") == [0.75, 0.5]
    assert night.numbers("released", "RECORD_OPTIONS")[1] == 7
    header = night.check("released-picture", REGION, (1, 2), light=LIGHT)
    assert (header["GAIN"], header["BLKLEVEL"]) == (20, 30 * 16)
    assert (night.out / "kept_001.fits").read_bytes() == night.blob(
        "released-picture")


def test_a_driver_that_is_stopped_leaves_no_settings(night):
    assert (night.text("before.state") == night.text("killed.state")
            == night.text("ended.state"))
    assert len(read_ser(night.out / "ended.ser").frames)


def test_an_unplugged_camera_says_that_it_is_gone(night):
    for step in "gone-idle", "gone-exposing":
        assert "/dev/video0: the camera is gone" in night.said(step)
        assert night.state(step, "CONNECTION") == "Alert"
        assert night.values(step, "CONNECTION")["CONNECT"] == "Off"
    assert "Alert" in [each.get("state") for each in
                       night.messages("gone-exposing", "CCD_EXPOSURE")]
    assert night.state("still-gone", "CONNECTION") == "Alert"
    assert night.check("replugged", REGION, light=LIGHT)["GAIN"] == 20
    assert "the camera is gone" in night.said("silent")


def test_two_drivers_take_a_camera_each(tmp_path):
    night = Session(tmp_path, ICX076, TWO_CAMERAS, options=("--cameras", 2))
    for name, node, gain in ("Main", "video0", 40), ("Guide", "video2", 50):
        assert node in night.said(name) and node in night.said(f"{name}-again")
        assert night.check(f"{name}-picture", REGION)["GAIN"] == gain
    assert night.state("third", "CONNECTION") == "Alert"
    assert "is busy" in night.said("third")
    assert b"GAIN    =                    7" in (
        night.out / "between.fits").read_bytes()
