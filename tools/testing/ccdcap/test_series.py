# SPDX-License-Identifier: GPL-2.0
"""snap's series on the virtual board: time-lapses, SER files, a backlog."""
import re
import shutil
import struct
from datetime import datetime, timedelta

import fitsio
import numpy as np
import pytest
from PIL import Image

from harness.card import card_options, check_card
from harness.sensors import ICX076, ICX406
from programs import built, develop, output
from test_camera import shared_boot

# 70% of a photosite's saturation, in counts at the least gain
AIM = 0.7 * ICX076.well_mv * 3.7789 * 16
# A minute apart, there is time to measure the light before each frame.
DUSK, NIGHT = [25 / 4 ** step for step in range(6)], [1e-4]
# Back to back, each frame's exposure has to come from the frame before.
FADING = [8 / 1.3 ** step for step in range(8)]
TWILIGHTS = {"slow": DUSK + NIGHT + DUSK[::-1], "hasty": FADING + FADING[::-1]}

HELPERS = """
try() { name=$1; shift; "$@" 2>$name.err && echo 0 >$name.status ||
         echo $? >$name.status; }
# lit "LIGHT..." OPTION...: a series whose light changes after each frame
lit() {
    lights=$1; shift
    vboard-set light=${lights%% *}
    ccdcap snap -n $(echo $lights | wc -w) "$@" |
        { for light in ${lights#* }; do
              read line; vboard-set light=$light
          done; cat >/dev/null; }
    vboard-set light=1
}
# signalled SIGNAL NAME OPTION...: a series that gets it after three frames
signalled() {
    signal=$1 log=$2.log; shift 2
    ccdcap snap "$@" >$log &
    until [ $(cat $log | wc -l) -ge 3 ]; do sleep 0.02; done
    kill -$signal $!; wait $!
}
# stalled SECONDS COMMAND...: a full pipe holds up its first line of output
stalled() {
    seconds=$1; shift
    { head -c 65536 /dev/zero; "$@"; } | { sleep $seconds; tr -d '\\0'; }
}
"""

VIDEO_SENSOR = HELPERS + f"""
small="-m frame --crop 32x8"
middle="-m frame --crop 64x32"
date -s '2020-02-03 04:05:06' >/dev/null

vboard-set flat_field=1
lit "{" ".join(map(str, TWILIGHTS["slow"]))}" -o slow.fits $small \\
    --interval 1min --max-exposure 0.7s
lit "{" ".join(map(str, TWILIGHTS["hasty"]))}" -o hasty.fits -m frame \\
    --interval 65ms --max-exposure 1min 2>hasty.err
lit "0.001 1" -o dawn.png $small --interval 0.2 --max-exposure 20ms
lit "1 0.25" -o flats.fits $small -e 10ms --interval 0.1
vboard-set flat_field=0
""" + """
ccdcap snap -o clock.fits $small -e 1ms --interval 60 -n 3 | {
    for time in 05:00:30 03:00:30 03:00:30; do
        read line; cut -d' ' -f1 /proc/uptime; date -s $time >/dev/null
    done; } >clock.times
date -s '2020-02-03 04:05:06' >/dev/null

ccdcap snap -o late.fits $small -e 1ms --interval 0.2 -n 4 \\
    >late.log 2>late.err &
until [ -s late.log ]; do sleep 0.01; done
kill -STOP $!; sleep 0.46; vboard-set short_lines=1; kill -CONT $!
wait $!

try unfit ccdcap snap -o unfit.fits -m field -e 1s --interval 1.5s
ccdcap snap -qo dark.fits $small -e 10ms --type dark
try unscaled ccdcap snap -o unfit.fits --dark dark.fits -e auto --interval 1
v4l2-ctl -c trigger_mode=2
v4l2-ctl --all >before.state
try endless signalled INT endless -o endless.fits $small -e 1ms --interval 0.1
v4l2-ctl --all >after.state
v4l2-ctl -c trigger_mode=0

debug=/sys/class/video4linux/video0/dev_debug
echo 1 >$debug
for count in 2 6; do
    dmesg -c >/dev/null
    ccdcap snap -qo /tmp/a.fits $small -e 1ms -n $count
    dmesg | grep -c CTRL >controls-$count
done
echo 0 >$debug

vboard-set ideal=1
# The best development shares so tall a frame among threads.
stalled 0.8 timeout -s INT 0.6 ccdcap snap -o hurried.png -m frame -e 20ms \\
    --crop 96x256 -n endless >hurried.log 2>hurried.err
stalled 0.4 ccdcap snap -o burst.png $small -e 20ms -n 14 >burst.log

for light in 1 0.5 0.25; do
    vboard-set light=$light
    ccdcap snap -qo $light.fits $middle -e 10ms
done
export TZ=EST5
lit "1 0.5 0.25" -o mosaic.ser $middle -e 10ms --interval 0.1 \\
    --header "OBSERVER=O'Hara" --header TELESCOP=C8 2>mosaic.err
try again ccdcap snap -o mosaic.ser $middle -e 10ms -n 2
for type in fits ser; do
    ccdcap snap -qo rgb.$type $middle -e 10ms -n 2 --rgb --flip both
    ccdcap snap -qo binned.$type $middle -e 3ms -n 2 --binning 2
done
try stopped signalled TERM stopped -o stopped.ser $middle -e 10ms -n endless

mkdir /small
mount -t tmpfs -o size=16k small /small
full() { log=$1; shift; try $log ccdcap snap "$@" >$log.log; mv /small/* .; }
full filled -o /small/filled.fits $small -e 1ms --interval 0.05
full full -o /small/full.ser $middle -e 10ms -n endless
full tiny -o /small/tiny.ser -m frame --crop 16x4 -e 1ms -n endless
head -c 16384 /dev/zero >/small/zeros
try prompt timeout 9 ccdcap snap -o /small/a.ser $small -e 1ms --interval 1h
ls /small >prompt.files

try killed signalled KILL killed -o killed.ser $middle -e 10ms --interval 0.1
try orphan ccdcap snap -o orphan.fits
v4l2-ctl -c restore_defaults=1

v4l2-ctl -c binning=1
v4l2-ctl --set-selection=target=crop,left=22,top=112,width=320,height=240
"""

# It does what the warnings say, as far as they name options.
ADVICE = """
ccdcap snap -o inherited.fits -e 1ms 2>inherited.err
ccdcap snap -o advised.fits -e 1ms 2>advised.err \\
    $(grep -o "'--[^']*'" inherited.err | tr -d "'")
"""

BAYER_SENSOR = """
for corner in 1124+844 1125+844 1124+845 1125+845; do
    ccdcap snap -qo $corner.fits -e 4ms --crop 64x32+$corner
    ccdcap snap -qo $corner.ser -e 4ms --crop 64x32+$corner -n 2
done
v4l2-ctl -c readout_mode=3
"""


@pytest.fixture(scope="module")
def card(tmp_path_factory):
    return card_options(tmp_path_factory.mktemp("card"))


@pytest.fixture(scope="module")
def out(request, tmp_path_factory, card):
    return shared_boot(request, tmp_path_factory, "series",
                       VIDEO_SENSOR + ADVICE, card, ICX076)


@pytest.fixture(scope="module")
def bayer(request, tmp_path_factory, card):
    return shared_boot(request, tmp_path_factory, "bayer-series",
                       BAYER_SENSOR + ADVICE,
                       (*card, "--ideal", "--afe", "ad9826"), ICX406)


def headers(out, name):
    return [fitsio.read_header(path)
            for path in sorted(out.glob(f"{name}-*.fits"))]


def starts(series):
    times = [datetime.fromisoformat(header["DATE-OBS"]) for header in series]
    return [(time - times[0]).total_seconds() for time in times]


def stops_from_aim(path):
    samples, header = fitsio.read(path, header=True)
    brightest = samples[:8, :32].reshape(-1, 4, 16, 2).mean((0, 2)).max()
    return np.log2((brightest - header["BLKLEVEL"]) / AIM)


def ending(out, name):
    return (int((out / f"{name}.status").read_text()),
            (out / f"{name}.err").read_text())


def sequence(out, name):
    return [int(number) for number in re.findall(
        r"frame (\d+)", (out / f"{name}.log").read_text())]


@pytest.mark.parametrize("name, interval", [("slow", 60), ("hasty", 0.065)])
def test_dusk_and_dawn_keep_the_aim_and_the_schedule(out, name, interval):
    lights, series = TWILIGHTS[name], headers(out, name)
    errors = [stops_from_aim(path) for light, path in zip(
        lights, sorted(out.glob(f"{name}-*.fits"))) if light not in NIGHT]
    print(f"\n{name}: at most {np.abs(errors).max():.2f} stops off, and",
          np.ptp(starts(series) - interval * np.arange(len(series))), "s")
    assert np.abs(errors).max() < 1
    assert starts(series) == pytest.approx(
        interval * np.arange(len(lights)), abs=0.01)


def test_exposure_stops_at_the_limit(out):
    night = headers(out, "slow")[len(DUSK)]
    assert night["EXPTIME"] == pytest.approx(0.7, abs=0.001)
    assert "room for exposures of only 0.028" in (
        out / "hasty.err").read_text()


def test_a_given_exposure_stays(out):
    first, second = map(stops_from_aim, sorted(out.glob("flats-*.fits")))
    assert first - second == pytest.approx(2, abs=0.1)


def test_pictures_that_begin_at_night_are_not_white_by_day(out):
    day = np.asarray(Image.open(out / "dawn-0002.png"))
    assert 200 < day.mean() < 250


def test_setting_the_clock_changes_only_the_dates(out):
    assert np.diff(np.loadtxt(out / "clock.times")) == pytest.approx(
        [60] * 2, abs=0.1)
    assert [header["DATE-OBS"][11:16] for header in headers(out, "clock")[1:]
            ] == ["05:01", "03:01"]


def test_missed_slots_are_told_and_a_damaged_frame_is_taken_again(out):
    series = headers(out, "late")
    assert [header["CCDSEQ"] for header in series] == [0, 3, 4, 5]
    assert starts(series) == pytest.approx([0, 0.6, 0.8, 1], abs=0.05)
    assert re.fullmatch(r"Frame 1 would be 0\.\d+ s late, .* frame 3\.\n",
                        (out / "late.err").read_text())


@pytest.mark.parametrize("name, reason", [
    ("unfit", "1.5 s is too short, as a frame takes 2.0"),
    ("unscaled", "--dark needs --bias"), ("orphan", "trigger_mode=0")])
def test_refusals(out, name, reason):
    status, said = ending(out, name)
    assert status == 1 and reason in said
    assert not list(out.glob("unfit*.fits"))


@pytest.mark.parametrize("words, reason", [
    ("--interval 0", "--interval: it must be more than 0"),
    ("--interval often", "--interval: 'often' is not a time"),
    ("-n ever", "nor 'endless'"),
    ("--max-exposure 0", "--max-exposure: it must be more than 0"),
    ("--max-exposure 9 -e 1", "leave out --exposure"),
    ("--flip both", "only with --rgb")])
def test_wrong_options(tmp_path, words, reason):
    with pytest.raises(AssertionError, match=f"with 2:\n.*{reason}"):
        output(built("ccdcap"), "snap", "-o", tmp_path / "a.ser",
               *words.split())


def test_interrupt_ends_an_endless_series_quietly(out):
    assert ending(out, "endless") == (130, "")
    assert starts(headers(out, "endless")) == pytest.approx([0, 0.1, 0.2],
                                                            abs=0.01)
    assert (out / "after.state").read_text() == (
        out / "before.state").read_text()


def pictures(out, name):
    return [Image.open(path).tobytes()
            for path in sorted(out.glob(f"{name}-*.png"))]


def test_a_short_series_waits_for_the_best_development(out):
    assert sequence(out, "burst") == list(range(14))
    assert len(set(pictures(out, "burst"))) == 1


def test_a_long_one_hurries_and_loses_no_frame_even_to_an_interrupt(out):
    best, *fast, last = taken = pictures(out, "hurried")
    assert len(taken) > 10
    assert sequence(out, "hurried") == list(range(len(taken)))
    assert best == last and len(set(fast)) == 1 and best not in fast
    said = (out / "hurried.err").read_text()
    assert said.count("the fast one helps out") == 1
    assert f"Saving the {len(taken) - 1} frames" in said


def test_no_control_is_read_for_each_frame(out):
    few, many = (int((out / f"controls-{count}").read_text())
                 for count in (2, 6))
    assert few == many > 0


def read_ser(path):
    """Its header's fields, and its time stamps, which must end the file."""
    data = path.read_bytes()
    fields = struct.unpack_from("<14s7i40s40s40s2q", data)
    _, _, colour, _, width, height, _, count = fields[:8]
    end = 178 + count * width * height * (6 if colour == 100 else 2)
    assert len(data) == end + 8 * count
    return fields, [datetime.min + timedelta(microseconds=int(ticks) // 10)
                    for ticks in np.frombuffer(data, "<i8", offset=end)]


def by_siril(tmp_path, path, option=""):
    """A FITS file of all the frames, which Siril stores upside down."""
    folder = tmp_path / f"{path.stem}{option}"
    folder.mkdir()
    shutil.copy(path, folder / "a.ser")
    (folder / "a.ssf").write_text(
        f"requires 1.0.0\nset16bits\npreprocess a -fitseq {option}\n")
    output("env", f"HOME={tmp_path}", "siril-cli", "-d", folder, "-s",
           folder / "a.ssf")
    return folder / "pp_a.fit"


def frames_of(path):
    return [image.read()[..., ::-1, :] for image in fitsio.FITS(path)]


@pytest.mark.parametrize("name, stills", [
    ("mosaic", (1, 0.5, 0.25)), ("mosaic-0001", (1, 1)),
    ("rgb", ("rgb-0001", "rgb-0002")),
    ("binned", ("binned-0001", "binned-0002"))])
def test_siril_reads_the_samples(tmp_path, out, name, stills):
    wanted = [fitsio.read(out / f"{still}.fits") for still in stills]
    assert len(np.unique(wanted[0])) > 2
    assert np.array_equal(frames_of(by_siril(tmp_path, out / f"{name}.ser")),
                          wanted)


@pytest.mark.parametrize("corner", [
    "1124+844", "1125+844", "1124+845", "1125+845"])
def test_siril_reads_every_bayer_order_in_16_bits(tmp_path, bayer, corner):
    wanted = fitsio.read(bayer / f"{corner}.fits")
    path = bayer / f"{corner}.ser"
    assert (wanted % 16).any()
    assert np.array_equal(frames_of(by_siril(tmp_path, path)), [wanted] * 2)
    (red, _, blue), _ = frames_of(by_siril(tmp_path, path, "-debayer"))
    assert red[6, 8] > blue[6, 8] and blue[6, 56] > red[6, 56]


def test_a_cmyg_frame_finds_its_colours_again(tmp_path, out):
    check_card(develop(
        tmp_path / "a.png", by_siril(tmp_path, out / "mosaic.ser"),
        "--like", out / "1.fits", "--row-order", "bottom-up"))


def test_ser_header_and_stamps(out):
    fields, stamps = read_ser(out / "mosaic.ser")
    *_, observer, instrument, telescope, local, utc = fields
    assert [text.rstrip(b"\0") for text in (observer, instrument, telescope)
            ] == [b"O'Hara", b"ICX076AK", b"C8"]
    assert datetime.min + timedelta(microseconds=utc // 10) == stamps[0]
    assert utc - local == 5 * 3600 * 10 ** 7

    before, after = (datetime.fromisoformat(fitsio.read_header(
        out / name)["DATE-OBS"]) for name in ("0.25.fits", "rgb-0001.fits"))
    assert before < stamps[0] < stamps[-1] < after
    assert [step.total_seconds() for step in np.diff(stamps)
            ] == pytest.approx([0.1] * 2, abs=0.01)
    assert "--rgb gives colour" in (out / "mosaic.err").read_text()
    assert "go into mosaic-0001.ser" in (out / "again.err").read_text()


@pytest.mark.parametrize("name", ["stopped", "killed", "full"])
def test_ser_is_whole_after_an_interruption(tmp_path, out, name):
    count, path = len(sequence(out, name)), out / f"{name}.ser"
    _, stamps = read_ser(path)
    assert count == len(stamps) >= 3 and stamps == sorted(set(stamps))
    assert np.array_equal(frames_of(by_siril(tmp_path, path)),
                          [fitsio.read(out / "1.fits")] * count)


def test_full_disk_ends_a_series_and_keeps_it(out):
    for name in "filled", "full", "tiny", "prompt":
        status, said = ending(out, name)
        assert status == 1 and said.endswith("No space left on device\n")
    assert (out / "prompt.files").read_text() == "zeros\n"
    kept = list(out.glob("filled-*"))
    assert len(kept) == len(sequence(out, "filled")) > 0
    assert all(fitsio.read(path).shape == (8, 32) for path in kept)
    # These stamps were too many to be written after each frame.
    _, stamps = read_ser(out / "tiny.ser")
    assert len(stamps) == (16384 - 178) // (2 * 16 * 4 + 8)
    assert stamps == sorted(set(stamps))


@pytest.mark.parametrize("folder, sensor, words", [
    ("out", ICX076, ["crop of 320x240+20+100", "1x2 binning"]),
    ("bayer", ICX406, ["mode AF2"])], ids=["crop", "strip"])
def test_advice_gives_the_whole_frame(request, folder, sensor, words):
    out = request.getfixturevalue(folder)
    said = (out / "inherited.err").read_text()
    assert all(word in said for word in words)
    assert fitsio.read(out / "inherited.fits").shape[0] < sensor.height / 2
    assert fitsio.read(out / "advised.fits").shape == (sensor.height,
                                                       sensor.width)
    assert "was left" not in (out / "advised.err").read_text()
