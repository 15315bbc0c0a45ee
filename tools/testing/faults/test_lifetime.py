# SPDX-License-Identifier: GPL-2.0
"""Drivers that go away, and clients that misbehave."""
import errno
import re

import pytest

from harness.trials import DEVICES, Boot, binding

VIRTUAL, REALTIME = Boot("lifetime"), Boot("realtime", "--realtime")
SENSOR, CAPTURE = ("echo {1} >{0}".format(*binding(bus, ""))
                   for bus in ("spi", "platform"))
STREAM = ("v4l2-ctl --set-selection=target=crop,top=200,width=362,height=16 "
          "-c exposure=20 --stream-mmap --silent")


def unbinding(trial, pause):
    rails, readers = [], []
    for driver in (SENSOR, CAPTURE):
        for stage in ("open", "mapped", "streaming", "blocked"):
            trial.open()
            trial("subscribe exposure")
            trial("subscribe frame_sync")
            if stage == "mapped":
                trial("buffers 2")
            if stage == "blocked":
                trial.set(trigger_mode=1)
            if stage in ("streaming", "blocked"):
                trial.start()
            # The other two nodes stay open across the unbind too.
            trial(f"shell ( (sleep {pause}; {driver}unbind; sleep 0.05) "
                  "3</dev/v4l-subdev0 4</dev/media0; : >/tmp/gone) "
                  ">/dev/null &")
            if stage == "blocked":
                readers.append(trial("frame", fails=None))
            trial("shell until [ -e /tmp/gone ]; do sleep 0.05; done; "
                  "rm /tmp/gone; test ! -e /dev/video0")
            trial("format", fails=errno.ENODEV)
            trial("touch")
            if driver == SENSOR:
                rails.append(trial("board rails"))
            # Once, bind again before the old files are closed.
            if stage != "streaming":
                trial("close")
            trial(f"shell {driver}bind")
            if stage == "streaming":
                trial("touch")
                trial("close")
                trial(f"shell {driver}unbind; {driver}bind")
            trial.prove_afresh()
    yield
    assert not any(reply.value for reply in rails)
    # A reader that lost the race never blocks, and finds the node gone.
    assert {reply.errno for reply in readers} <= {errno.EINVAL, errno.ENODEV}


@VIRTUAL
def test_module_reload(trial):
    # Here the sub-device's node holds the last reference.
    trial(f"shell exec 3</dev/v4l-subdev0; {SENSOR}unbind; exec 3<&-; "
          f"{SENSOR}bind")
    for modules in ("ccdcap-spi", "ccdcap-capture",
                    "ccdcap-capture ccdcap-spi ccdcap-sensor"):
        trial(f"shell rmmod {modules} && modprobe -a {modules}")
        trial.prove_afresh()
    yield


@VIRTUAL
def test_the_sensors_node_returns_while_an_old_one_is_open(trial):
    for driver in (CAPTURE, SENSOR):
        trial("pad /dev/v4l-subdev0")
        trial(f"shell {driver}unbind; {driver}bind")
        trial("pad_format 1", fails=errno.ENODEV)
        trial("shell v4l2-ctl -d /dev/v4l-subdev1 --get-subdev-fmt")
        # Closing the old one must not take the new one from the sensor.
        trial("pad")
        trial(f"shell {driver}unbind; test ! -e /dev/v4l-subdev1; "
              f"{driver}bind; v4l2-ctl -d /dev/v4l-subdev0 --get-subdev-fmt")
        trial.prove_afresh()
    yield


@VIRTUAL
def test_the_graph_has_only_live_entities(trial):
    trial("shell exec 3</dev/video0 4</dev/video1 5</dev/v4l-subdev0 "
          f"6</dev/media0; {SENSOR}unbind; ls /dev >/tmp/unbound; "
          f"{SENSOR}bind; (media-ctl -p; media-ctl -e 'ccdcap image'; "
          "v4l2-compliance -M0) >/tmp/graph")
    unbound, graph = trial("read /tmp/unbound"), trial("read /tmp/graph")
    trial(f"shell {SENSOR}unbind; {SENSOR}bind")
    trial.prove_afresh()
    yield
    assert "media" not in unbound.output
    assert re.findall(r"(?:node name |^)/dev/(\S+)$", graph.output, re.M) == [
        "v4l-subdev1", "video2", "video3", "video2"]
    assert len(re.findall("^- entity", graph.output, re.M)) == 3
    assert "Failed: 0, Warnings: 0" in graph.output


@VIRTUAL
def test_nothing_starts_after_shutdown(trial):
    trial("shell modprobe vboard-calls")
    fields = []
    for bus, streams in ("platform", 0), ("platform", 1), ("spi", 0):
        trial.open()
        trial("buffers 2")
        trial("queue")
        if streams:
            trial("on")
        trial("write /sys/module/vboard_calls/parameters/shutdown",
              DEVICES[bus])
        trial("on", fails=errno.ENODEV)
        fields.append(trial("board fields"))
        trial("sleep 30")
        fields.append(trial("board fields"))
        trial("close")
        trial.unbind(bus)
        trial.bind(bus)
    trial.prove_afresh()
    yield
    counts = [reply.value for reply in fields]
    assert counts[::2] == counts[1::2]


def killed_clients(trial, pace):
    trial(f"shell {STREAM} --stream-count=1")
    for step in range(16):
        seconds = step * pace
        trial(f"shell {STREAM} & sleep {seconds:.3f}; kill -9 $!; wait")
        if step % 4 == 3:
            trial.prove_afresh()
    yield


def random_ioctls(trial):
    trial.files.update({"1": "fuzz 1 300\n", "2": "fuzz 2 300\n"})
    trial("shell v4l2-script /in/1 & v4l2-script /in/2 & wait")
    alone = trial("fuzz 3 300")
    # And with the drivers coming and going under them
    trial(f"shell v4l2-script /in/1 & v4l2-script /in/2 & for i in 1 2 3; do "
          f"for verb in unbind bind; do sleep 0.02; {SENSOR}$verb; done; "
          f"for verb in unbind bind; do sleep 0.02; {CAPTURE}$verb; done; "
          "done; wait")
    trial(f"shell {CAPTURE}unbind; {SENSOR}unbind; "
          f"{SENSOR}bind; {CAPTURE}bind")
    trial.prove_afresh()
    yield
    assert alone.accepted > 50


test_unbind_while_open_mapped_and_streaming = VIRTUAL(unbinding, 0.05)
test_unbind_in_real_time = pytest.mark.slow(REALTIME(unbinding, 0.5))
test_clients_killed_at_any_point = VIRTUAL(killed_clients, 0.01)
test_clients_killed_in_real_time = pytest.mark.slow(
    REALTIME(killed_clients, 0.08))
test_random_ioctls_from_several_clients = VIRTUAL(random_ioctls)
test_random_ioctls_in_real_time = pytest.mark.slow(REALTIME(random_ioctls))
