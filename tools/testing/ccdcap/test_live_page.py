# SPDX-License-Identifier: GPL-2.0
"""The page of ccdcap live in Chromium, and make live."""
import base64
import io
import os
import signal
import subprocess

import fitsio
import numpy as np
import pytest
from PIL import Image

import focus_chart as chart
from harness.board import TOP
from harness.card import card_options, check_card
from harness.live import (Live, chromium, free_ports, resize, running_board,
                          until)
from harness.sensors import ICX076, ICX429
from harness.trials import binding
from programs import develop

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("page")]

SIZE = ICX429.width, ICX429.height
DESKTOP, PHONE, PHONE_ON_ITS_SIDE = (1280, 800), (360, 740), (740, 360)


class Page:
    def __init__(self, browser, live, downloads):
        self.browser, self.live, self.downloads = browser, live, downloads

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def load(self, size=DESKTOP, **settings):
        usual = dict(exposure="2ms", gain=0, binning=1, sky="off", zoom="off")
        change = self.live.post(**usual | settings)
        resize(self.browser, *size, phone=size != DESKTOP)
        self.browser.get(self.live.url)
        self.wait_for(change)

    def wait_for(self, change):
        until(lambda: self["picture"].get_attribute("data-change")
              == str(change))

    def do(self, action, *arguments):
        """Acts on a control, and waits for a picture that shows it."""
        change = self.live.status()["settings"]["change"]
        action(*arguments)
        self.wait_for(change + 1)

    def type_exposure(self, text):
        self["exposure"].click()
        self["exposure"].send_keys(text + "\n")

    def click_at(self, x, y):
        """In parts of the picture's width and height"""
        box = self["picture"].rect
        for kind in "mousePressed", "mouseReleased":
            self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", dict(
                type=kind, button="left", clickCount=1,
                x=box["x"] + x * box["width"], y=box["y"] + y * box["height"]))

    def zoom_to(self, panel):
        self.do(self.click_at, *np.divide(chart.centre(panel, SIZE), SIZE))

    def picture(self):
        url = self.browser.execute_script("return arguments[0].toDataURL()",
                                          self["picture"])
        return Image.open(io.BytesIO(base64.b64decode(
            url.partition(",")[2]))).convert("RGB")

    def light(self):
        """The linear mean of the picture's lowest quarter"""
        pixels = np.asarray(self.picture()) / 255
        return np.mean(((pixels[-len(pixels) // 4:] + 0.055) / 1.055) ** 2.4)

    def screen(self):
        return Image.open(io.BytesIO(
            self.browser.get_screenshot_as_png())).convert("RGB")


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    with (running_board("--cooler", *chart.options(folder, SIZE, 8.3 / 8.6))
          as live, chromium(folder) as browser):
        live.start("-e 1h")
        yield Page(browser, live, folder)


@pytest.fixture
def page(session):
    session.browser.get_log("browser")
    yield session
    said = session.browser.get_log("browser")
    session.browser.get("about:blank")
    session.live.post(exposure="1h")
    assert not [line for line in said if line["source"] != "network"]


def test_the_picture_is_right_and_a_click_zooms(page, tmp_path):
    page.load(exposure="15ms")
    whole = page.picture()
    whole.crop((0, 0, whole.width // 3, whole.height // 3)).save(
        tmp_path / "whole.png")
    check_card(tmp_path / "whole.png")
    assert page["size"].text == "752\u00d7582"

    page.zoom_to("colours")
    page["picture"].screenshot(str(tmp_path / "zoomed.png"))
    check_card(tmp_path / "zoomed.png")
    assert page["size"].text == "184\u00d7144"
    until(lambda: "frames/s" in page["state"].text)
    assert page["zoom"].text == "Whole frame"
    page.do(page["zoom"].click)
    assert page.picture().size == whole.size

    fetched = page.browser.execute_script(
        "return performance.getEntriesByType('resource').map(e => e.name)")
    assert fetched and all(url.startswith(page.live.url) for url in fetched)


def test_each_control_acts(page):
    page.load(zoom="%d,%d" % chart.centre("colours", SIZE))
    first = page.light()
    page.do(page["shorter"].click)
    assert page["exposure"].get_property("value") == "1ms"
    assert page.light() == pytest.approx(first / 2, 0.15)
    page.do(page["longer"].click)
    assert page.light() == pytest.approx(first, 0.05)
    page.do(page.type_exposure, "1/2000")
    assert page.light() == pytest.approx(first / 4, 0.15)
    assert page["clipped"].text == "nothing clipped"

    page.do(page.type_exposure, "5ms")
    page.do(page["gain"].send_keys, "\ue010")  # the key End
    assert page["decibels"].text == "41.1 dB"
    assert float(page["clipped"].text.partition("%")[0]) > 40
    assert page["clipping"].get_attribute("d")
    page.do(page["gain"].send_keys, "\ue011")  # Home

    page.do(page["automatic"].click)
    until(lambda: 0.5 < page.light() < 0.9)
    assert page["automatic"].get_attribute("aria-pressed") == "true"
    page.do(page["automatic"].click)
    assert not page.live.status()["settings"]["automatic"]

    page.do(page["binning"].find_element("xpath", "*[.='2x2']").click)
    assert page["size"].text == "92\u00d772"

    page.type_exposure("soon")
    until(lambda: "'soon' is not a time" in page["refusal"].text)
    page.load(zoom="%d,%d" % chart.centre("fine stars", SIZE))
    plain = np.median(page.picture())
    page.do(page["sky"].click)
    assert np.median(page.picture()) > plain + 10


def test_the_focus_figure_ranks_three_blurs(page):
    page.load(PHONE)
    diameters = []
    for panel in chart.BLURS:
        page.zoom_to(panel)
        assert page["focus-name"].text == "Half-flux diameter"
        diameters.append(float(page["focus"].text.removesuffix(" px")))
        until(lambda: page["course"].get_attribute("d").count("L") > 2)
        ring, box = page["ring"].rect, page["picture"].rect
        assert ring["x"] + ring["width"] / 2 == pytest.approx(
            box["x"] + box["width"] / 2, abs=box["width"] / 20)
        page.do(page["zoom"].click)
    assert diameters == pytest.approx(
        [chart.half_flux_diameter(blur) for blur in chart.BLURS.values()], 0.1)

    page.zoom_to("sharp")
    assert page["focus-name"].text == "Sharpness"
    assert not page["ring"].is_displayed()


def test_the_download_is_the_frame_on_the_screen(page, tmp_path):
    """With much gain, the noise tells one frame from the next."""
    page.load(zoom="%d,%d" % chart.centre("hot pixel", SIZE), gain=900,
              sky="on")
    other = np.ravel(page.picture().convert("L"))
    until(lambda: np.any(np.ravel(page.picture().convert("L")) != other))
    page.type_exposure("10min")
    until(lambda: page["state"].text.endswith(" of 600 s")
          and page["progress"].get_property("value") > 0.003)
    assert page["progress"].get_property("value") < 0.1
    assert page["temperature"].text.endswith("\u00b0C")

    page["download"].click()
    file, = until(lambda: list(page.downloads.glob("ICX429AKL-*.fits")))
    assert file.read_bytes() == page.live.read("/frame.fits")
    assert fitsio.read_header(file)["GAIN"] == 900
    developed = Image.open(develop(tmp_path / "frame.jpg", file, "--sky",
                                   "--quality", "fast"))
    developed, shown = (np.ravel(picture.convert("L"))
                        for picture in (developed, page.picture()))
    assert np.corrcoef(developed, shown)[0, 1] > 0.99
    assert np.corrcoef(developed, other)[0, 1] < 0.9


@pytest.mark.parametrize("size", [DESKTOP, PHONE, PHONE_ON_ITS_SIDE], ids=str)
def test_it_fits_the_screen_and_is_dark(page, size):
    page.load(size, zoom="%d,%d" % chart.centre("fine stars", SIZE))
    for name in "picture", "focus", "zoom":
        box = page[name].rect
        assert box["y"] + box["height"] <= size[1]
    for control in page.browser.find_elements("css selector",
                                              "button, input, select"):
        box = control.rect
        assert box["x"] + box["width"] <= size[0]
        assert min(box["width"], box["height"]) >= 40

    screen, box = np.array(page.screen()), page["picture"].rect
    screen[int(box["y"]):, int(box["x"]):][:box["height"] + 1,
                                           :box["width"] + 1] = 0
    assert screen[..., 1:].max() < 100 and screen.mean() < 15


def test_it_tells_of_a_lost_camera_and_a_lost_server(page):
    page.load(zoom="9,9")
    page.live.shell("echo {1} >{0}".format(*binding("spi", "unbind")))
    until(lambda: "No frames are coming: /dev/video0" in page["problem"].text)
    page.live.shell("echo {1} >{0}".format(*binding("spi", "bind")))
    until(lambda: not page["problem"].is_displayed())

    page.live.stop()
    until(lambda: "does not answer" in page["problem"].text)
    page.live.start("-e 2ms --flip both")
    until(lambda: page["size"].text == "752\u00d7582")
    assert not page["problem"].is_displayed()
    page.do(page.click_at, 0.99, 0.99)
    assert page.live.status()["frame"]["region"]["left"] == 0


def test_make_live(tmp_path):
    live = Live(*free_ports(1))
    with subprocess.Popen(
            ["make", "-s", "-C", TOP, "live", f"SENSOR={ICX076.name}",
             f"SCENE={card_options(tmp_path)[1]}", f"PORT={live.port}"],
            stdout=subprocess.PIPE, text=True, start_new_session=True) as make:
        try:
            assert live.url in make.stdout.readline()
            live.status(lambda status: status.get("frame", {}).get(
                "number", 0) > 5)
            (tmp_path / "card.jpg").write_bytes(live.read("/picture.jpg"))
            check_card(tmp_path / "card.jpg")
        finally:
            os.killpg(make.pid, signal.SIGINT)
    with pytest.raises(ConnectionError):
        live.read("/")
