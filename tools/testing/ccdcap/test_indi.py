"""indi_ccdcap behind a real indiserver, on the virtual board."""
import zlib
from xml.etree import ElementTree

import fitsio
import numpy as np
import pytest

from harness.sensors import ICX076, ICX406, ICX424
from indi_session import SHUTTER, Session, read_ser
from programs import develop, output

THERMOMETER = """
&{/} { thermometer: thermometer {
    compatible = "vboard,thermometer"; #io-channel-cells = <1>; }; };
&timing0 { io-channels = <&thermometer 0>; };"""
# Odd in every way, and narrower than the driver's least crop
REGION = (37, 203, 11, 21)
READOUT_SECONDS = 1001 / 30000

CONNECT = """
v4l2-ctl -c test_pattern=1,vertical_blanking=9000
v4l2-ctl --all >before.state
. /in/indi-client
step absent
send Text DEVICE_PORT PORT=/dev/video9
send Switch CONNECTION CONNECT=On
await 'name="CONNECTION" state="Alert"'
step connect
send Text DEVICE_PORT PORT=
send Switch CONFIG_PROCESS CONFIG_SAVE=On
send Switch CONNECTION CONNECT=On
await 'name="CCDCAP_MATRIX"'
step load
send Switch CONFIG_PROCESS CONFIG_LOAD=On
await 'name="CONFIG_PROCESS" state="Ok"'
step region
send Number CCD_FRAME X={} Y={} WIDTH={} HEIGHT={}
await 'name="CCD_FRAME" state="Ok"'
""".format(*REGION)

NIGHT = CONNECT + """
vboard-set light=0.01
expose first 1.5
vboard-set light=1
send Number CCD_GAIN GAIN=100
send Number CCD_OFFSET OFFSET=64
expose subframe 0.012

send Switch CCD_FRAME_TYPE FRAME_DARK=On
expose dark 0.012
send Switch CCD_FRAME_TYPE FRAME_BIAS=On
expose bias 1
send Switch CCD_FRAME_TYPE FRAME_LIGHT=On

step hour
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=3600
await '^ *3598\\.'
send Number CCD_BINNING HOR_BIN=2 VER_BIN=2
await 'name="CCD_BINNING" state="Alert"'
step abort
send Switch CCD_ABORT_EXPOSURE ABORT=On
await 'name="CCD_EXPOSURE" state="Idle"'
expose after 0.012

step fast
send Switch CCD_FAST_TOGGLE INDI_ENABLED=On
send Switch UPLOAD_MODE UPLOAD_LOCAL=On
send Text UPLOAD_SETTINGS UPLOAD_DIR=/out UPLOAD_PREFIX=fast_XXX
send Number CCD_FAST_COUNT FRAMES=3
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=0.012
await fast_003.fits
send Switch CCD_FAST_TOGGLE INDI_DISABLED=On
send Switch UPLOAD_MODE UPLOAD_CLIENT=On

step refused
send Number CCD_BINNING HOR_BIN=2 VER_BIN=1
send Number CCD_FRAME X=300 Y=0 WIDTH=100 HEIGHT=10
send Text CCDCAP_MATRIX FILE=/absent
send Number CCD_GAIN GAIN=5000
await 'name="CCD_GAIN" state="Alert"'

step damaged
vboard-set short_lines=100000
send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=0.012
await 'name="CCD_EXPOSURE" state="Alert"'
vboard-set short_lines=0

step stream
send Number CCD_FRAME X=40 Y=200 WIDTH=67 HEIGHT=48
send Number STREAMING_EXPOSURE STREAMING_EXPOSURE_VALUE=0.012
send Switch CCD_VIDEO_STREAM STREAM_ON=On
await '</setBLOBVector>'
send Text RECORD_FILE RECORD_FILE_DIR=/out RECORD_FILE_NAME=video
send Number RECORD_OPTIONS RECORD_FRAME_TOTAL=4
send Switch RECORD_STREAM RECORD_FRAME_ON=On
await 'name="RECORD_STREAM" state="Idle"'
send Switch CCD_VIDEO_STREAM STREAM_OFF=On
await 'name="CCD_VIDEO_STREAM" state="Idle"'

send Switch CCD_CAPTURE_FORMAT INDI_RGB=On
send Number CCDCAP_WHITE WHITE_RED=0.75 WHITE_BLUE=0.35
expose colour 0.012
step colour-stream
send Switch CCD_VIDEO_STREAM STREAM_ON=On
await '</setBLOBVector>'
send Text RECORD_FILE RECORD_FILE_NAME=colour
send Switch RECORD_STREAM RECORD_FRAME_ON=On
await 'name="RECORD_STREAM" state="Idle"'
send Switch CCD_VIDEO_STREAM STREAM_OFF=On
await 'name="CCD_VIDEO_STREAM" state="Idle"'
send Switch CCD_CAPTURE_FORMAT INDI_RAW=On
expose raw 0.012
send Switch CCD_COMPRESSION INDI_ENABLED=On
expose packed 0.012
send Switch CCD_TRANSFER_FORMAT FORMAT_NATIVE=On
expose native 0.012
send Switch CCD_TRANSFER_FORMAT FORMAT_XISF=On
expose xisf 0.012
send Switch CCD_TRANSFER_FORMAT FORMAT_FITS=On
send Switch CCD_COMPRESSION INDI_DISABLED=On

send Switch CCD_FRAME_RESET RESET=On
send Number CCD_BINNING HOR_BIN=2 VER_BIN=2
expose binned 0.004
send Number CCD_BINNING HOR_BIN=1 VER_BIN=4
send Number CCD_FRAME X=340 Y=472 WIDTH=22 HEIGHT=20
expose corner 0.004

step end
send Switch CONNECTION DISCONNECT=On
await 'delProperty.*CCDCAP_MATRIX'
v4l2-ctl --all >after.state
"""

BAYER = """
modprobe vboard-faults millicelsius=-12500
until v4l2-ctl -C exposure >/dev/null 2>&1; do sleep 0.05; done
""" + CONNECT + """
expose subframe 0.006
send Number CCD_BINNING HOR_BIN=1 VER_BIN=2
send Number CCD_FRAME X=2300 Y=1700 WIDTH=12 HEIGHT=20
expose rows 0.003
step mixed
send Number CCD_BINNING HOR_BIN=2 VER_BIN=2
await 'delProperty.*CCD_CFA'
expose binned 0.002
send Number CCD_BINNING HOR_BIN=1 VER_BIN=1
send Number CCD_STREAM_FRAME X=1 Y=1 WIDTH=8 HEIGHT=8
send Text RECORD_FILE RECORD_FILE_DIR=/out RECORD_FILE_NAME=odd
send Number RECORD_OPTIONS RECORD_FRAME_TOTAL=1
send Switch RECORD_STREAM RECORD_FRAME_ON=On
await 'name="RECORD_STREAM" state="Idle"'
step warmer
echo 21000 >/sys/module/vboard_faults/parameters/millicelsius
await '^21$'
"""

# Only the device tree has these filters, which is enough for the pattern.
PROGRESSIVE_BAYER = '&sensor0 { ccdcap,filters = "grbg"; };'
COOLED = CONNECT + """
expose subframe 0.012
step merged
send Number CCD_BINNING HOR_BIN=1 VER_BIN=2
await 'delProperty.*CCD_CFA'
send Number CCD_BINNING HOR_BIN=2 VER_BIN=2
send Number CCD_FRAME X=640 Y=480 WIDTH=19 HEIGHT=14
expose corner 0.003

step refused
send Number CCD_TEMPERATURE CCD_TEMPERATURE_VALUE=-30
await 'name="CCD_TEMPERATURE" state="Alert"'
step cooling
send Number CCD_TEMPERATURE CCD_TEMPERATURE_VALUE=20
sleep 200
await 'name="CCD_TEMPERATURE" state="Ok"'
expose cold 0.003
step other
v4l2-ctl -c cooler_set_point=15000
await 'name="CCD_TEMPERATURE" state="Busy"'
step off
send Switch CCD_COOLER COOLER_ON=Off COOLER_OFF=On
await 'name="CCD_TEMPERATURE" state="Idle"'
v4l2-ctl -C cooler >off.state
step on
send Switch CCD_COOLER COOLER_ON=On
await 'name="CCD_TEMPERATURE" state="Busy"'
step leave
send Switch CONNECTION DISCONNECT=On
await 'delProperty.*CCD_COOLER_POWER'
step return
send Switch CONNECTION CONNECT=On
await 'name="CCDCAP_MATRIX"'
step fault
vboard-set thermometer_failures=1e9
sleep 20
await 'name="CCD_COOLER" state="Alert"'
"""


def check_properties(night):
    info = night.values("connect", "CCD_INFO")
    assert [float(info[f"CCD_{name}"]) for name in (
        "MAX_X", "MAX_Y", "PIXEL_SIZE_X", "PIXEL_SIZE_Y", "BITSPERPIXEL")
    ] == pytest.approx([362, 492, 8.1, 4.45, 16])
    writable = {each.get("name") for each in night.messages("connect")
                if each.get("perm") == "rw"}
    assert writable >= {f"CCD_{name}" for name in (
        "EXPOSURE", "FRAME", "BINNING", "ABORT_EXPOSURE", "FRAME_TYPE", "GAIN",
        "OFFSET", "CAPTURE_FORMAT", "TRANSFER_FORMAT", "VIDEO_STREAM")}
    for absent in "CCD_CFA", "CCD_TEMPERATURE":
        assert not night.messages("connect", absent)


def check_frames(night):
    # The settings that were loaded had been saved without a camera.
    assert night.check("first", REGION, light=0.01)["BLKLEVEL"] == 128 * 16
    header = night.check("subframe", REGION)
    assert "verification OK" in output("fitsverify", "-q",
                                       night.out / "subframe.fits")
    assert header["EXPTIME"] == pytest.approx(0.012, abs=ICX076.line_seconds)
    assert [header[key] for key in (
        "GAIN", "BLKLEVEL", "XORGSUBF", "YORGSUBF", "IMAGETYP", "CCDTILE")
    ] == [100, 1024, 37, 203, "Light Frame", "G,Mg/Ye,Cy/Mg,G/Ye,Cy"]
    assert "BAYERPAT" not in header

    header = night.check("binned", (0, 0, 362, 492), (2, 2))
    assert [header["XPIXSZ"], header["YPIXSZ"]] == pytest.approx([16.2, 8.9])
    night.check("corner", (340, 472, 22, 20), (1, 4))

    for step, kind in ("dark", "Dark Frame"), ("bias", "Bias Frame"):
        samples, header = night.fits(step)
        assert (samples == 1024).all() and header["IMAGETYP"] == kind
    assert header["EXPTIME"] < 2 * ICX076.line_seconds
    for number in 1, 2, 3:
        assert np.array_equal(fitsio.read(night.out / f"fast_00{number}.fits"),
                              night.fits("subframe")[0])


def check_times(night):
    print(f"\n1.5 s took {night.seconds('first'):.2f} s, and an abort "
          f"{night.seconds('abort'):.2f} s")
    # The rest is for powering the sensor, making the file and this client.
    assert 1.5 < night.seconds("first") < 1.5 + READOUT_SECONDS + 0.4
    left = [float(each[0].text) for each in
            night.messages("hour", "CCD_EXPOSURE")]
    assert left == sorted(left, reverse=True) and left[0] == 3600 > left[-1]
    assert night.seconds("abort") < 0.3
    night.check("after", REGION)


def check_streams(night):
    # KStars shears a live view whose width is no multiple of four.
    assert night.values("stream", "CCD_STREAM_FRAME")["WIDTH"] == "64"
    assert len(night.blob("stream")) == 64 * 48
    assert len(night.blob("colour-stream")) == 64 * 48 * 3
    frames = read_ser(night.out / "video.ser").frames
    assert frames.shape == (4, 48, 64)
    exact = night.exact(night.fits("raw")[1], (40, 200, 64, 48))
    assert np.abs(frames - exact).max() < 0.002 * 65536

    colour = read_ser(night.out / "colour.ser").frames
    assert colour.shape == (4, 48, 64, 3)
    assert colour[0].tobytes() == night.blob("colour-stream")


def check_encodings(night):
    raw = night.fits("raw")[0]
    assert [night.messages(step, "CCD1")[0][0].get("format") for step in (
        "raw", "packed", "native")] == [".fits", ".fits.fz", ".bin.z"]
    packed, header = night.fits("packed")
    assert np.array_equal(packed, raw) and header["GAIN"] == 100
    assert zlib.decompress(night.blob("native")) == raw.astype("<u2").tobytes()

    xisf = night.blob("xisf")
    assert xisf[:8] == b"XISF0100"
    image = ElementTree.fromstring(
        xisf[16:16 + int.from_bytes(xisf[8:12], "little")]).find("{*}Image")
    start, size = map(int, image.get("location").split(":")[1:])
    assert image.get("geometry") == "{1}:{0}:1".format(*raw.shape)
    assert xisf[start:start + size] == raw.astype("<u2").tobytes()
    assert image.find("{*}FITSKeyword[@name='GAIN']").get("value") == "100"


def check_colour(night):
    colour, header = night.fits("colour")
    night.check("raw", (40, 200, 67, 48))
    developed = develop(night.out / "rgb.fits", night.out / "raw.fits",
                        "--rgb")
    # The guest and the host round their floats differently.
    assert np.abs(colour.astype(int) - fitsio.read(developed)).max() <= 1
    assert colour.shape == (3, 48, 67) and "CCDTILE" not in header


def check_failures(night):
    assert "/dev/video9: No such file" in night.said("absent")
    assert "an exposure is running" in night.said("hour")
    assert "damaged" in night.said("damaged")
    for reason in "not 2x1", "does not fit", "/absent", "from 0 to 1023":
        assert reason in night.said("refused")
    assert (night.out / "after.state").read_text() == (
        night.out / "before.state").read_text()


def test_a_night_with_a_cmyg_sensor(tmp_path):
    night = Session(tmp_path, ICX076, NIGHT, SHUTTER)
    for check in (check_properties, check_frames, check_times, check_streams,
                  check_encodings, check_colour, check_failures):
        check(night)


@pytest.mark.slow
def test_bayer_pattern_and_temperature(tmp_path):
    night = Session(tmp_path, ICX406, BAYER, THERMOMETER)
    assert night.values("connect", "CCD_CFA")["CFA_TYPE"] == "RGGB"
    assert night.check("subframe", REGION)["BAYERPAT"] == "BGGR"
    assert night.values("region", "CCD_CFA")["CFA_TYPE"] == "BGGR"
    corner = (2300, 1700, 12, 20)
    assert night.check("rows", corner, (1, 2))["BAYERPAT"] == "RGGB"
    assert "BAYERPAT" not in night.check("binned", corner, (2, 2))
    assert read_ser(night.out / "odd.ser").colour == "BGGR"

    assert night.fits("rows")[1]["CCD-TEMP"] == -12.5
    assert [float(*night.values(step, "CCD_TEMPERATURE").values())
            for step in ("connect", "warmer")] == [-12.5, 21]


def test_a_cooled_sensor_from_the_device_tree(tmp_path):
    night = Session(tmp_path, ICX424, COOLED, PROGRESSIVE_BAYER,
                    ("--cooler", "--set", "cooler_seconds=20"))
    info = night.values("connect", "CCD_INFO")
    assert [float(info[f"CCD_{name}"]) for name in (
        "MAX_X", "MAX_Y", "PIXEL_SIZE_X")] == pytest.approx([659, 494, 7.4])
    assert night.check("subframe", REGION)["BAYERPAT"] == "GBRG"
    header = night.check("corner", (640, 480, 18, 14), (2, 2))
    assert "BAYERPAT" not in header and "SET-TEMP" not in header

    def number(step, name):
        return float(*night.values(step, name).values())

    def is_on(step):
        return night.values(step, "CCD_COOLER")["COOLER_ON"] == "On"

    assert [night.messages("connect", f"CCD_{name}")[0].get("perm") for name
            in ("TEMPERATURE", "COOLER", "COOLER_POWER")] == ["rw", "rw", "ro"]
    assert not is_on("connect")
    assert "takes -10 to 30 C" in night.said("refused")

    shown = [(each.get("state"), float(each[0].text))
             for each in night.messages("cooling", "CCD_TEMPERATURE")]
    assert shown[0] == ("Busy", pytest.approx(25, abs=0.2))
    assert all(abs(celsius - 20) < 0.5 for kind, celsius in shown
               if kind == "Ok")
    assert is_on("cooling") and 0 < number("cooling", "CCD_COOLER_POWER") < 99
    header = night.fits("cold")[1]
    assert header["SET-TEMP"] == 20 == pytest.approx(header["CCD-TEMP"],
                                                     abs=0.3)

    assert "set to 15 C" in night.said("other")
    assert not is_on("off") and night.state("off", "CCD_COOLER") == "Idle"
    assert (night.out / "off.state").read_text() == "cooler: 0\n"
    assert is_on("on") and is_on("return")
    assert not is_on("fault") and "went off" in night.said("fault")
    assert night.state("fault", "CCD_TEMPERATURE") == "Alert"
    assert number("fault", "CCD_COOLER_POWER") == 0
