# SPDX-License-Identifier: GPL-2.0
"""ccdcap live over HTTP. One board serves all, at rest between the tests."""
import http.client
import io
import socket
import subprocess
import time

import fitsio
import numpy as np
import pytest
from PIL import Image

import focus_chart as chart
from harness.card import check_card
from harness.live import LOOPBACK, PATIENCE, running_board, until
from harness.sensors import ICX076
from harness.trials import binding
from programs import built

pytestmark = pytest.mark.xdist_group("live")

SIZE = ICX076.width, ICX076.height
ASPECT = 4450 / 8100
USUAL = dict(exposure="8ms", gain=0, binning="1x1", sky="off", zoom="off")
# The board leaps over a long exposure, so that costs the host nothing.
REST = "1h"
OLD_SETTINGS = ("v4l2-ctl -c test_pattern=1,analogue_gain=77,exposure=55 "
                "--set-selection=target=crop,top=44,width=64,height=32")
ALL_SETTINGS = "v4l2-ctl --all | grep -v sensor_temperature"


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    scene = chart.options(tmp_path_factory.mktemp("live"), SIZE, ASPECT)
    with running_board("--sensor", ICX076.name, "--cooler", *scene) as live:
        live.said = live.start(f"-e {REST}")
        choose(live)
        live.post(exposure=REST)
        yield live


@pytest.fixture
def live(board):
    yield board
    board.post(exposure=REST)


def choose(live, panel=None, **settings):
    if panel:
        settings["zoom"] = "%d,%d" % chart.centre(panel, SIZE)
    return live.choose(**USUAL | settings)


def hold(live):
    """Describes the frame that then stays."""
    live.post(exposure=REST)
    return live.status(lambda status: status["progress"]["exposure"] > 60)[
        "frame"]


def picture(live):
    return Image.open(io.BytesIO(live.read("/picture.jpg")))


def download(live, folder):
    (folder / "frame.fits").write_bytes(live.read("/frame.fits"))
    return fitsio.read(folder / "frame.fits", header=True)


def answer(live, path, method="GET", body=None, **headers):
    with live.open(path, method, {name.replace("_", "-"): text for name, text
                                  in headers.items()}, body) as response:
        return response.status


def connect(live, request=b""):
    client = socket.create_connection((LOOPBACK, live.port), PATIENCE)
    client.sendall(request)
    return client


def listening(live):
    return [line.split()[3] for line in live.shell(
        "netstat -ltn 2>/dev/null").decode().splitlines()
        if f":{live.port} " in line]


@pytest.mark.parametrize("words, status, text", [
    ("--port 65536", 2, "--port: "), ("-w mauve", 2, "--white-balance: "),
    ("--port {taken}", 1, "is in use"),
    ("--port 0 -d /dev/null", 1, "not a ccdcap video node")])
def test_bad_start(words, status, text):
    with socket.create_server((LOOPBACK, 0)) as other:
        words = words.format(taken=other.getsockname()[1])
        done = subprocess.run([built("ccdcap"), "live", *words.split()],
                              capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (status, "")
    assert text in done.stderr


def test_it_listens_on_loopback_in_a_guest_without_a_network(live):
    assert live.url in live.said and "ssh -L" in live.said
    assert listening(live) == [f"{LOOPBACK}:{live.port}"]
    assert live.shell("ls /sys/class/net") == b"lo\n"
    with live.open("/") as page:
        assert "default-src 'self'" in page.headers["Content-Security-Policy"]
        assert b"<canvas" in page.read()
    for name in "page.js", "page.css":
        assert b"://" not in live.read(f"/{name}")


def test_picture_histogram_and_download_are_of_one_frame(live, tmp_path):
    choose(live, exposure="40ms")
    frame = hold(live)
    samples, header = download(live, tmp_path)
    assert samples.shape == SIZE[::-1] and header["IMAGETYP"][:5] == "Light"
    assert header["EXPTIME"] == pytest.approx(0.04, abs=1e-4)

    shown = picture(live)
    assert shown.width / shown.height == pytest.approx(
        SIZE[0] / SIZE[1] / ASPECT, 0.01)
    assert header["DATE-OBS"].encode() in shown.app["COM"]
    cells = [np.ravel(image.convert("F").resize((45, 41), Image.BOX))
             for image in (shown, Image.fromarray(samples.astype("f4")))]
    assert np.corrcoef(*cells)[0, 1] > 0.95

    # Just below the datasheet's 350 mV, where the converter takes 1084 mV
    black = np.percentile(samples, 20)
    assert sum(frame["histogram"]) == samples.size
    assert frame["clipped"] == pytest.approx(
        np.mean(samples > black + 343 / 1084 * (65520 - black)), abs=0.005)
    assert frame["histogram"][-1] >= frame["clipped"] * samples.size > 1000


def test_colours(live, tmp_path):
    """The zoom takes its white from a whole frame that is not clipped."""
    choose(live)
    assert choose(live, exposure="40ms")["clipped"] > 0.02
    assert not choose(live, "colours")["clipped"]
    picture(live).save(tmp_path / "card.png")
    check_card(tmp_path / "card.png")


def test_each_setting_acts(live, tmp_path):
    def signal(**settings):
        choose(live, "colours", **settings)
        samples, header = download(live, tmp_path)
        white = samples[-len(samples) // 4:].mean() - 128 * 16
        return white, np.mean(picture(live)), header

    white, shown, header = signal(exposure="2ms")
    longer, brighter, _ = signal(exposure="1/250")
    assert longer == pytest.approx(2 * white, 0.05) and brighter > 1.2 * shown
    louder, brighter, _ = signal(exposure="2ms", gain="11.3dB")
    assert louder == pytest.approx(2 * white, 0.05) and brighter > 1.2 * shown
    more, _, binned = signal(exposure="2ms", binning=2)
    assert more == pytest.approx(4 * white, 0.1)
    assert (binned["NAXIS1"], binned["NAXIS2"]) == (header["NAXIS1"] // 2, 72)


def test_the_stretch_does_not_wait_for_a_frame(live):
    choose(live, "coarse stars", exposure="1ms")
    frame, plain = hold(live), np.asarray(picture(live))
    live.post(sky="on")
    again = live.status(
        lambda status: status["frame"]["number"] > frame["number"])["frame"]
    assert again["time"] == frame["time"]
    assert np.median(picture(live)) > np.median(plain) + 10


def test_automatic_exposure_follows_the_light(live):
    def settled():
        """The last bars hold the highlights, which are not clipped."""
        return live.status(lambda status: (
            status["frame"]["change"] == change
            and not status["frame"]["clipped"]
            and sum(status["frame"]["histogram"][48:]) > 500))["frame"]

    choose(live, "colours", exposure="200ms")
    change = live.post(exposure="auto")
    bright = settled()["exposure"]
    try:
        live.shell("vboard-set light=0.1")
        live.status(lambda status: status["frame"]["exposure"] > 2 * bright)
        assert settled()["exposure"] == pytest.approx(10 * bright, 0.3)
    finally:
        live.shell("vboard-set light=1")


@pytest.mark.parametrize("place, left, top", [("0,0", 0, 0),
                                              ("362,492", 256, 348)])
def test_the_sensor_crops_the_zoom(live, place, left, top):
    assert choose(live, zoom=place)["region"] == dict(
        left=left, top=top, width=104, height=144)
    size = live.shell("v4l2-ctl -V | grep Width").split()[-1]
    assert np.prod([int(side) for side in size.split(b"/")]) < 160 * 176


@pytest.mark.parametrize("panel", chart.BLURS)
def test_half_flux_diameter(live, panel):
    focus = choose(live, panel)["focus"]
    assert focus["star"] and not focus["clipped"]
    assert focus["value"] == pytest.approx(
        chart.half_flux_diameter(chart.BLURS[panel]), 0.08)
    assert (focus["x"], focus["y"]) == pytest.approx(
        np.add(chart.centre(panel, SIZE), 0.5), abs=0.5)


def test_binning_keeps_the_unit_of_the_diameter(live):
    focus = choose(live, "coarse stars", binning="2x2")["focus"]
    assert focus["value"] == pytest.approx(chart.half_flux_diameter(3.5), 0.08)


def test_a_star_far_out_of_focus_is_a_ring(live):
    focus = choose(live, "ring")["focus"]
    assert focus["value"] == pytest.approx(
        np.sqrt(2) * np.hypot(*chart.RING), 0.05)
    assert focus["x"] == pytest.approx(chart.centre("ring", SIZE)[0], abs=1)


def test_a_clipped_star_is_passed_over(live):
    x, _ = chart.centre("bright and faint", SIZE)
    for exposure, place, blur in (
            ("8ms", x, chart.BRIGHT_BLUR),
            ("30ms", x + chart.FAINT_OFFSET, chart.FAINT_BLUR)):
        focus = choose(live, "bright and faint", exposure=exposure)["focus"]
        assert focus["x"] == pytest.approx(place + 0.5, abs=0.5)
        assert focus["value"] == pytest.approx(chart.half_flux_diameter(blur),
                                               0.1)
    assert choose(live, "ring", exposure="60ms")["focus"]["clipped"]


def test_automatic_exposure_does_not_clip_the_star(live):
    assert choose(live, "fine stars", exposure="400ms")["focus"]["clipped"]
    first = choose(live, "fine stars", exposure="auto")["number"]
    for later in 9, 11, 13:
        focus = live.status(lambda status: status["frame"]["number"]
                            >= first + later)["frame"]["focus"]
        assert not focus["clipped"]


def test_without_a_star_it_gives_sharpness(live):
    sharp, dim, soft, hot = (
        choose(live, panel, exposure=exposure)["focus"] for panel, exposure in
        (("sharp", "8ms"), ("sharp", "2ms"), ("soft", "8ms"),
         ("hot pixel", "8ms")))
    assert not any(focus["star"] for focus in (sharp, dim, soft, hot))
    assert sharp["value"] > 2 * soft["value"]
    assert dim["value"] == pytest.approx(sharp["value"], 0.05)


def test_it_follows_another_programs_gain(live):
    choose(live, "sharp")
    live.shell("v4l2-ctl -c analogue_gain=123")
    live.status(lambda status: status["settings"]["gain"]
                == status["frame"]["gain"] == 123)


def test_progress_and_temperature(live):
    began = time.monotonic()
    choose(live, "sharp")
    hold(live)
    status = live.status(lambda status: status["progress"]["elapsed"] > 0.5)
    assert status["progress"]["exposure"] == pytest.approx(3600)
    # The guest's time runs no faster than the host's, however busy that is.
    assert status["progress"]["elapsed"] < time.monotonic() - began + 0.1
    thousandths = live.shell("v4l2-ctl -C sensor_temperature").split()[-1]
    assert status["temperature"] == pytest.approx(int(thousandths) / 1000,
                                                  abs=1)


def test_the_stream_is_plain_mjpeg(live, tmp_path):
    choose(live, "colours")
    with live.open("/stream.mjpg") as stream:
        assert not stream.chunked
        boundary = f"--{stream.headers.get_param('boundary')}\r\n".encode()
        assert stream.readline() == boundary
        parts = set()
        for _ in range(3):
            header = http.client.parse_headers(stream)
            assert header["Content-Type"] == "image/jpeg"
            parts.add(stream.read(int(header["Content-Length"])))
            assert stream.readline() + stream.readline() == b"\r\n" + boundary
    assert len(parts) == 3
    (tmp_path / "card.jpg").write_bytes(parts.pop())
    check_card(tmp_path / "card.jpg")


@pytest.mark.slow
def test_ffmpeg_reads_the_stream(live, tmp_path):
    choose(live, "colours", exposure="8ms")
    (tmp_path / "card.png").write_bytes(live.shell(
        f"ffmpeg -v quiet -probesize 32 -i {live.url}stream.mjpg "
        "-vf 'select=eq(n\\,2)' -frames 1 -f image2pipe -c png -"))
    check_card(tmp_path / "card.png")


@pytest.mark.parametrize("query, text", [
    ("exposure=soon", "exposure: 'soon' is not a time"),
    ("exposure=3h", "the longest exposure is 7200 s"),
    ("exposure", "is not a time"), ("gain=1024", "0 to 1023"),
    ("gain=5&binning=3", "binning: "), ("sky=blue", "sky: "),
    ("zoom=363,0", "0,0 to 362,492"), ("zoom=5", "zoom: "),
    ("file=x", "the settings are")])
def test_a_bad_setting_changes_nothing(live, query, text):
    before = live.status()["settings"]
    with live.open(f"/settings?{query}", "POST") as response:
        assert response.status == 400 and text in response.read().decode()
    assert live.status()["settings"] == before


@pytest.mark.parametrize("headers", [
    dict(Host="camera.example"), dict(Host="127.0.0.1.example"),
    dict(Host="localhost.example:80"), dict(Origin="null"),
    dict(Host="camera.example", Origin="http://camera.example"),
    dict(Origin="http://127.0.0.1:1"), dict(Referer="http://other.example/"),
    dict(Host="localhost", Origin="http://localhost.example"),
    dict(Sec_Fetch_Site="cross-site"), dict(Sec_Fetch_Site="same-site")],
    ids=str)
def test_other_sites_are_refused(live, headers):
    change = live.status()["settings"]["change"]
    assert answer(live, "/settings?gain=9", "POST", **headers) == 403
    assert answer(live, "/stream.mjpg", **headers) == 403
    assert live.status()["settings"]["change"] == change


def test_own_names_and_links_are_welcome(live):
    live.shell("hostname telescope")
    for host in ("localhost:9", "[::1]:9", "192.0.2.1", "Telescope",
                 "telescope.local:8080"):
        assert answer(live, "/status", Host=host, Origin=f"http://{host}",
                      Referer=f"http://{host}/",
                      Sec_Fetch_Site="same-origin") == 200
    assert answer(live, "/", Referer="http://other.example/",
                  Sec_Fetch_Site="cross-site") == 200


def test_requests_are_bounded(live):
    assert answer(live, "/settings?gain=9") == 405
    assert answer(live, "/../init") == 404
    assert answer(live, "/settings", "POST", "gain=9") == 413
    assert answer(live, "/status", Padding="x" * 20000) == 431
    assert answer(live, "/stream.mjpg", "HEAD") == 200


def test_clients_are_bounded_and_give_their_places_back(live):
    def threads():
        return len(live.shell("ls /proc/$(cat /tmp/pid)/task").split())

    until(lambda: threads() == 2)
    streams = [live.open("/stream.mjpg") for _ in range(9)]
    assert [stream.status for stream in streams] == [200] * 8 + [503]
    assert answer(live, "/status") == 200
    until(lambda: threads() == 2 + 8)

    dawdlers = [connect(live, b"GET / HT") for _ in range(32 - 8)]
    until(lambda: threads() == 2 + 32)
    with pytest.raises(ConnectionError):
        answer(live, "/status")
    for client in streams + dawdlers:
        client.close()
    until(lambda: threads() == 2)
    assert answer(live, "/stream.mjpg") == 200


def test_a_stalled_client_holds_up_no_other(live):
    def stalled():
        lines = live.shell("netstat -tn 2>/dev/null").decode().splitlines()
        return sum(fields[3].endswith(f":{live.port}") and int(fields[2]) > 0
                   for fields in map(str.split, lines[2:])) >= 2

    choose(live)
    live.shell(f"""
        sysctl -w net.ipv4.tcp_rmem="4096 4096 4096" >/tmp/sysctl
        for path in stream.mjpg frame.fits; do
            {{ printf "GET /$path HTTP/1.0\\r\\n\\r\\n"; sleep 15; }} |
                nc {LOOPBACK} {live.port} | sleep 15 &
        done >/dev/null 2>&1
        sleep 0.1; sysctl -w net.ipv4.tcp_rmem="4096 131072 1048576" """)
    until(stalled)
    with connect(live, b"GET /status HTTP/1.1\r\nHo"):
        assert choose(live, "sharp")["zoomed"] and picture(live).width < 200
        with live.open("/stream.mjpg") as stream:
            assert stream.read(40000).count(b"image/jpeg") > 1
    assert stalled()


@pytest.mark.slow
def test_an_idle_client_is_dropped_but_not_one_that_waits_for_a_frame(live):
    choose(live, "sharp")
    hold(live)
    with live.open("/stream.mjpg") as stream, connect(live, b"GET") as idle:
        stream.read(len(live.read("/picture.jpg")))
        assert idle.recv(1) == b""
        time.sleep(3)
        choose(live, "sharp")
        assert stream.read(40000).count(b"image/jpeg") > 1


def test_a_lost_camera_is_reported_and_found_again(live):
    choose(live, "sharp", gain=200)
    live.shell("echo {1} >{0}".format(*binding("spi", "unbind")))
    status = live.status(lambda status: status["problem"])
    assert "/dev/video0" in status["problem"] and "progress" not in status
    assert answer(live, "/frame.fits") == 200

    live.shell("echo {1} >{0}".format(*binding("spi", "bind")))
    frame = live.status(lambda now: not now["problem"] and now["frame"][
        "number"] > status["frame"]["number"])["frame"]
    assert frame["gain"] == 200 and frame["zoomed"]


def test_it_leaves_the_camera_and_the_disk_as_they_were(live):
    files = "find / -xdev -type f | sort"
    live.stop()
    before = live.shell(f"{OLD_SETTINGS} >/dev/null; {ALL_SETTINGS}; {files}")
    said = live.shell("ccdcap live -p 0 -g 2000 || echo status $?").decode()
    assert "--gain: '2000'" in said and "status 2" in said

    said = live.start("--listen all --binning 2x2 -g 300 --flip both")
    assert live.url in said and "no password" in said
    assert listening(live) == [f"0.0.0.0:{live.port}"]
    frame = live.status(lambda status: "frame" in status)["frame"]
    assert (frame["gain"], frame["height"]) == (300, SIZE[1] // 2)
    assert frame["mirrored_x"] and frame["mirrored_y"]
    live.post(exposure=REST, zoom="9,9")
    with live.open("/stream.mjpg"):
        live.read("/frame.fits")
        live.stop()
    assert live.shell(f"{ALL_SETTINGS}; {files}") == before
    live.start(f"-e {REST}")
