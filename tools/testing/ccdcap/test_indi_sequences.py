# SPDX-License-Identifier: GPL-2.0
"""
Random INDI requests, reconnections and other programs' changes. After each,
the properties, the pictures and the camera must be as the manual says.
"""
import base64
import random
from dataclasses import dataclass, replace
from typing import Optional

import fitsio
import numpy as np
import pytest

from harness.sensors import ICX076
from harness.trials import binding
from indi_session import Session, members, read_ser

LIGHT = 0.02
WHOLE = (0, 0, ICX076.width, ICX076.height)
BINNINGS = (1, 1), (1, 2), (1, 4), (2, 2)
TYPES = "Light", "Dark", "Flat"
LONG, LONG_LIVE = 600, 50
# The driver looks at the camera once a second.
NOTICE = "sleep 1.05"
CONTROLS = "gain,clamp_level,test_pattern,binning"
# libindi updates these when it likes, even while they are not defined.
UNSTEADY = "FPS", "STREAM_DELAY", "CCD1", "DRIVER_INFO"


@dataclass
class Levels:
    gain: int = 0
    offset: int = 128


@dataclass
class State:
    """The camera's own settings come first, and then the driver's."""
    resting: Levels
    levels: Levels
    pattern: int = 0
    own_binning: int = 0
    connected: bool = False
    # A client's levels outlast a disconnection.
    chosen: frozenset = frozenset()
    knows_camera: bool = False
    saved: Optional[tuple] = None
    region: tuple = WHOLE
    binning: tuple = (1, 1)
    part: tuple = (0, 0, 360, ICX076.height)
    kind: str = "Light"
    live_seconds: float = 0.1
    exposing: bool = False
    streaming: bool = False

    @property
    def busy(self):
        return self.exposing or self.streaming


def numbers(name, **values):
    return f"send Number {name} " + " ".join(
        f"{key}={value}" for key, value in values.items())


def rectangle(name, region):
    return numbers(name, **dict(zip(("X", "Y", "WIDTH", "HEIGHT"), region)))


def narrowed(width):
    return width - width % 4 if width > 4 else width


class Night:
    """Each act_ method changes the state, and returns the guest's commands."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.state = State(Levels(), Levels())
        self.steps = {}
        self.shell = f". /in/indi-client\nvboard-set light={LIGHT}\n"

    def add(self, act):
        self.name = f"{len(self.steps)}-{act.__name__[4:]}"
        # The property that must show Alert, and the files that must appear
        self.refused, self.pictures, self.video = None, None, None
        commands = act()
        self.steps[self.name] = (self.state, self.refused, self.pictures,
                                 self.video)
        self.shell += f"""
            step {self.name}\n{commands}\nsettle
            ask {self.name}-asked
            v4l2-ctl -C {CONTROLS} >{self.name}.state\n"""

    def add_round(self):
        """Every act once, many of them during an exposure or a stream"""
        acts = [getattr(self, name) for name in dir(self)
                if name.startswith("act_")]
        for act in self.random.sample(acts, len(acts)):
            if not self.state.connected:
                self.add(self.now_connect)
                self.add(self.act_region)
            if not self.state.busy and self.random.random() < 0.3:
                self.add(self.random.choice([self.act_stream,
                                             self.act_expose_for_long]))
            self.add(act)

    def change(self, **values):
        self.state = replace(self.state, **values)

    def reshape(self, region, binning):
        width, height = region[2] // binning[0], region[3] // binning[1]
        self.change(region=region, binning=binning,
                    part=(0, 0, narrowed(width), height))

    def try_reshape(self, name, region, binning):
        if self.state.busy:
            if (region, binning) != (self.state.region, self.state.binning):
                self.refused = name
        elif (region, binning) != (self.state.region, self.state.binning):
            self.reshape(region, binning)

    def level(self):
        name = self.random.choice(["gain", "offset"])
        # Nobody can see that a control was set to the value that it had.
        taken = getattr(self.state.resting, name), getattr(
            self.state.levels, name)
        return name, self.random.choice(
            [value for value in range(20, 250) if value not in taken])

    def become_idle(self):
        self.change(exposing=False, streaming=False)
        return ("send Switch CCD_ABORT_EXPOSURE ABORT=On\n"
                "send Switch CCD_VIDEO_STREAM STREAM_OFF=On\nsettle\n")

    def now_connect(self):
        state = self.state
        if state.knows_camera or not state.saved:
            self.change(levels=replace(state.resting, **{
                name: getattr(state.levels, name) for name in state.chosen}))
        else:
            self.change(levels=state.saved[0],
                        chosen=frozenset({"gain", "offset"}))
        self.change(connected=True, knows_camera=True)
        self.reshape(WHOLE, (1, 1))
        return "send Switch CONNECTION CONNECT=On"

    def act_disconnect(self):
        self.change(connected=False, exposing=False, streaming=False)
        # A request that comes too late must start nothing.
        return ("send Switch CONNECTION DISCONNECT=On\n"
                + numbers("CCD_EXPOSURE", CCD_EXPOSURE_VALUE=1))

    def act_restart(self):
        commands = self.become_idle()
        old = self.state
        self.state = State(old.resting, Levels(), old.pattern, old.own_binning,
                           saved=old.saved)
        return commands + (f"dismiss {self.name}-stop\n"
                           f"launch {self.name}-start")

    def act_unplug(self):
        self.change(connected=False, exposing=False, streaming=False,
                    resting=Levels(), pattern=0, own_binning=0)
        self.refused = "CONNECTION"
        return "echo {1} >{0}\nawait 'is gone'\necho {3} >{2}".format(
            *binding("spi", "unbind"), *binding("spi", "bind"))

    def act_level(self):
        name, value = self.level()
        self.change(levels=replace(self.state.levels, **{name: value}),
                    chosen=self.state.chosen | {name})
        return numbers(f"CCD_{name.upper()}", **{name.upper(): value})

    def act_nonsense(self):
        self.refused, request = self.random.choice([
            ("CCD_GAIN", dict(GAIN=5000)), ("CCD_OFFSET", dict(BLACK=1)),
            ("CCD_BINNING", dict(HOR_BIN=2, VER_BIN=1)),
            ("CCD_FRAME", dict(X=300, WIDTH=100)),
            ("CCD_STREAM_FRAME", dict(X=-1)),
            ("CCD_EXPOSURE", dict(CCD_EXPOSURE_VALUE=1e6)),
            ("STREAMING_EXPOSURE", dict(STREAMING_EXPOSURE_VALUE=0))])
        return numbers(self.refused, **request)

    def act_region(self):
        width, height = (self.random.randint(8, 60) for _ in range(2))
        region = (self.random.randint(0, ICX076.width - width),
                  self.random.randint(0, ICX076.height - height),
                  width, height)
        self.try_reshape("CCD_FRAME", region, self.state.binning)
        return rectangle("CCD_FRAME", region)

    def act_binning(self):
        columns, rows = binning = self.random.choice(BINNINGS)
        self.try_reshape("CCD_BINNING", self.state.region, binning)
        return numbers("CCD_BINNING", VER_BIN=rows, HOR_BIN=columns)

    def act_part(self):
        width, height = (side // step for side, step in zip(
            self.state.region[2:], self.state.binning))
        left, top = self.random.randrange(width), self.random.randrange(height)
        self.change(part=(left, top, narrowed(width - left), height - top))
        return rectangle("CCD_STREAM_FRAME", (left, top, width, height))

    def act_type(self):
        self.change(kind=self.random.choice(TYPES))
        return f"send Switch CCD_FRAME_TYPE FRAME_{self.state.kind.upper()}=On"

    def act_save(self):
        self.change(saved=(self.state.levels, self.state.region,
                           self.state.binning))
        return "send Switch CONFIG_PROCESS CONFIG_SAVE=On"

    def act_load(self):
        if self.state.saved:
            levels, region, binning = self.state.saved
            self.change(levels=levels, chosen=frozenset({"gain", "offset"}))
            self.try_reshape("CCD_FRAME", region, self.state.binning)
            self.try_reshape("CCD_BINNING", self.state.region, binning)
        return "send Switch CONFIG_PROCESS CONFIG_LOAD=On"

    def expose(self, seconds, count):
        request = numbers("CCD_EXPOSURE", CCD_EXPOSURE_VALUE=seconds)
        if self.state.streaming:
            self.refused = "CCD_EXPOSURE"
            return request
        self.change(exposing=not count)
        self.pictures = seconds, count
        return request + f"""
            await 'name="CCD_EXPOSURE" state="Ok"' {count}"""

    def act_expose(self):
        return self.expose(self.random.randint(20, 100) / 1000, 1)

    def act_expose_for_long(self):
        return self.expose(LONG, 0)

    def act_series(self):
        count = self.random.randint(2, 3)
        return self.become_idle() + f"""
            send Switch UPLOAD_MODE UPLOAD_BOTH=On
            send Text UPLOAD_SETTINGS UPLOAD_DIR=/out/{self.name}
            send Switch CCD_FAST_TOGGLE INDI_ENABLED=On
            send Number CCD_FAST_COUNT FRAMES={count}
            {self.expose(0.05, count)}
            send Switch CCD_FAST_TOGGLE INDI_DISABLED=On
            send Switch UPLOAD_MODE UPLOAD_CLIENT=On"""

    def act_abort(self):
        self.change(exposing=False)
        return "send Switch CCD_ABORT_EXPOSURE ABORT=On"

    def act_stream(self):
        if self.state.exposing:
            self.refused = "CCD_VIDEO_STREAM"
        else:
            self.change(streaming=True)
        return "send Switch CCD_VIDEO_STREAM STREAM_ON=On"

    def act_stream_off(self):
        self.change(streaming=False)
        return "send Switch CCD_VIDEO_STREAM STREAM_OFF=On"

    def live_exposure(self, seconds):
        self.change(live_seconds=seconds)
        return numbers("STREAMING_EXPOSURE", STREAMING_EXPOSURE_VALUE=seconds)

    def act_live_exposure(self):
        return self.live_exposure(self.random.choice([0.2, LONG_LIVE]))

    def act_record(self):
        # A new exposure also drops any frame from before a change of gain.
        commands = self.live_exposure(self.random.choice(
            sorted({0.11, 0.13, 0.15} - {self.state.live_seconds})))
        count = self.random.randint(1, 3)
        if self.state.exposing:
            self.refused = "RECORD_STREAM"
        else:
            self.video = count
        return commands + f"""
            send Text RECORD_FILE RECORD_FILE_DIR=/out \\
                RECORD_FILE_NAME={self.name}
            send Number RECORD_OPTIONS RECORD_FRAME_TOTAL={count}
            send Switch RECORD_STREAM RECORD_FRAME_ON=On
            await 'name="RECORD_STREAM" state="\\(Idle\\|Alert\\)"'"""

    def act_other_level(self):
        name, value = self.level()
        self.change(levels=replace(self.state.levels, **{name: value}),
                    resting=replace(self.state.resting, **{name: value}),
                    chosen=self.state.chosen - {name})
        control = "gain" if name == "gain" else "clamp_level"
        return f"v4l2-ctl -c {control}={value}\n{NOTICE}"

    def act_other_pattern(self):
        self.change(pattern=1 + self.state.pattern % 2)
        return f"v4l2-ctl -c test_pattern={self.state.pattern}\n{NOTICE}"

    def act_other_layout(self):
        commands = self.become_idle()
        self.change(own_binning=self.random.randrange(len(BINNINGS)))
        return commands + f"""
            v4l2-ctl -c binning={self.state.own_binning}
            v4l2-ctl --set-selection target=crop,top=60,width=128,height=32"""

    def act_other_stream(self):
        self.refused = "CCD_EXPOSURE"
        return self.become_idle() + """
            v4l2-ctl -c trigger_mode=1
            v4l2-ctl --stream-mmap >/dev/null 2>&1 &
            until grep -q /dev/video0 /proc/$!/maps; do sleep 0.02; done
            send Number CCD_EXPOSURE CCD_EXPOSURE_VALUE=0.05
            await 'is busy'
            kill -9 $!
            wait $! || :"""

    def act_set_clock(self):
        return ('date -s "@$((1800000000 + '
                f'{self.random.randint(-9999, 9999)}))" >/dev/null')


def follow(view, messages):
    """Keeps the properties as a client does: name to state and values."""
    for message in messages:
        name = message.get("name")
        if message.tag == "delProperty":
            view.pop(name, None) if name else view.clear()
        elif message.tag.endswith("Vector") and name not in UNSTEADY:
            assert message.tag.startswith("def") or name in view
            view[name] = message.get("state"), members(message)
    return view


def check_properties(view, state):
    def shown(name):
        return tuple(float(value) for value in view[name][1].values())

    def chosen(name):
        return [key for key, value in view[name][1].items() if value == "On"]

    assert chosen("CONNECTION") == ["DIS" * (not state.connected) + "CONNECT"]
    if not state.connected:
        assert not {"CCD_EXPOSURE", "CCD_GAIN", "CCD_FRAME"} & set(view)
        return
    assert Levels(*shown("CCD_GAIN"), *shown("CCD_OFFSET")) == state.levels
    assert shown("CCD_FRAME") == state.region
    assert shown("CCD_BINNING") == state.binning
    assert shown("CCD_STREAM_FRAME") == state.part
    assert shown("STREAMING_EXPOSURE")[0] == pytest.approx(state.live_seconds)
    assert chosen("CCD_FRAME_TYPE") == [f"FRAME_{state.kind.upper()}"]
    assert chosen("CCD_VIDEO_STREAM") == [
        "STREAM_ON" if state.streaming else "STREAM_OFF"]
    assert chosen("RECORD_STREAM") == ["RECORD_OFF"]
    assert (shown("CCD_EXPOSURE")[0] > 0) == state.exposing
    assert {name for name in view if view[name][0] == "Busy"} == {
        *["CCD_EXPOSURE"] * state.exposing,
        *["CCD_VIDEO_STREAM"] * state.streaming}


def check_camera(text, state):
    gain, offset, pattern, binning = (
        int(dict(line.split(": ") for line in text.splitlines())[name]
            .split()[0]) for name in CONTROLS.split(","))
    if state.streaming:
        assert (Levels(gain, offset), pattern) == (state.levels, 0)
    if state.busy:
        assert BINNINGS[binning] == state.binning
    else:
        assert (Levels(gain, offset), pattern, binning) == (
            state.resting, state.pattern, state.own_binning)


def check_pictures(session, name, messages, state, seconds, count):
    files = [base64.b64decode(message[0].text) for message in messages
             if message.tag == "setBLOBVector"
             and message[0].get("format") == ".fits"]
    assert len(files) == count
    if count > 1:
        assert files == [path.read_bytes() for path
                         in sorted((session.out / name).iterdir())]
    for data in files:
        (session.out / "picture.fits").write_bytes(data)
        samples, header = fitsio.read(session.out / "picture.fits",
                                      header=True)
        assert header["EXPTIME"] == pytest.approx(seconds,
                                                  abs=ICX076.line_seconds)
        assert Levels(header["GAIN"], header["BLKLEVEL"] / 16) == state.levels
        assert header["IMAGETYP"] == f"{state.kind} Frame"
        assert (header["XBINNING"], header["YBINNING"]) == state.binning
        assert [header["XORGSUBF"], header["YORGSUBF"]] == [
            start - start % step
            for start, step in zip(state.region, state.binning)]
        exact = session.exact(header, state.region, state.binning, LIGHT)
        assert samples.shape == exact.shape
        assert np.abs(samples - exact).max() < 0.6 * 16


def check_video(session, name, state, count):
    left, top, width, height = state.part
    frames = read_ser(session.out / f"{name}.ser").frames
    exact = session.exact(
        dict(EXPTIME=state.live_seconds, GAIN=state.levels.gain,
             BLKLEVEL=state.levels.offset * 16),
        state.region, state.binning, LIGHT)[top:, left:][:height, :width]
    assert frames.shape == (count, height, width)
    # SER does not tell to which line the exposure was rounded.
    assert (np.abs(frames - exact) < 0.6 * 16 + 0.0004 * exact).all()


def check_step(session, name, messages, state, refused, pictures, video):
    check_camera(session.text(f"{name}.state"), state)
    alerts = {message.get("name") for message in messages
              if message.get("state") == "Alert"}
    if refused:
        assert refused in alerts
        assert any("ERROR" in each.get("message", "") for each in messages)
    else:
        assert not any("[ERROR]" in each.get("message", "")
                       and "buffer size" not in each.get("message")
                       for each in messages)
    check_pictures(session, name, messages, state, *pictures or (0, 0))
    if video:
        check_video(session, name, state, video)


def run(folder, seed, rounds):
    night = Night(seed)
    for _ in range(rounds):
        night.add_round()
    session = Session(folder, ICX076, night.shell, timeout=1800)
    view, heard, checked = {}, [], 0
    for name, messages in session.steps():
        if not name.endswith("-asked"):
            follow(view, messages)
            heard += messages
            continue
        name = name.removesuffix("-asked")
        print(name, night.steps[name])
        # Both a client that has listened and one that has just come
        fresh = follow({}, [each for each in messages
                            if each.tag.startswith("def")])
        for each in view, fresh:
            check_properties(each, night.steps[name][0])
        assert set(view) == set(fresh)
        check_step(session, name, heard + messages, *night.steps[name])
        follow(view, [each for each in messages
                      if not each.tag.startswith("def")])
        heard, checked = [], checked + 1
    assert checked == len(night.steps)


def test_a_short_sequence(tmp_path):
    run(tmp_path, 1, 1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 3])
def test_a_long_sequence(tmp_path, seed):
    run(tmp_path, seed, 6)
