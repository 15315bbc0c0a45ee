# SPDX-License-Identifier: GPL-2.0
"""Wrong and extreme descriptions of a sensor, fed to probe itself.

The KUnit tests hold the programs of thousands more to the limits that their
descriptions state.
"""
import errno
import random
import re

import pytest

from harness.board import boot
from harness.sensors import ICX424, Scene
from harness.tree import TreeScript, binding_of, cell_limits, description
from harness.trials import binding

GOOD = description(ICX424)
PROPERTIES = binding_of("interline-ccd")["properties"]
FALLBACK = "ccdcap,interline-ccd"
EXTERNAL = {"substrate-bias": ["external"],
            "vsub-range-microvolt": [6000000, 14000000],
            "vsub-tolerance-microvolt": [100000]}
# At the board's 18 MHz, a pixel is 55.6 ns.
REFUSED = [
    ({"compatible": ["sony,icx000"]}, "describe any other sensor with the"),
    ({"compatible": ["sony,icx406aqf"]}, "remove sensor= from the dtoverlay"),
    *(({"compatible": [name, FALLBACK]}, "compatible must begin with")
      for name in (FALLBACK, "icx000", "sony,", "sony,ICX000", "a,b c",
                   "a," + "b" * 16)),
    ({"vertical-register": ["progressive"]},
     'vertical-register must be one of "interlaced-4-phase" "progressive-4'),
    ({"filters": ["mono", "cmyg"]}, "filters must be one of"),
    ({"black-rows": [8]}, "black-rows must have 2 cell"),
    ({"readout-pulse-ns": [7000]}, "readout-pulse-ns: .* watchdog would cut"),
    ({"readout-pulse-ns": [6400]}, "readout-pulse-ns, .* lower the pixel"),
    ({"substrate-pulse-ns": [800, 7000]}, "substrate-pulse-ns: .* watchdog"),
    ({"substrate-pulse-ns": [900, 800]}, "substrate-pulse-ns must give"),
    ({"pixel-rate-hz": [17600000]}, "pixel-rate-hz allows .* 17952000 Hz"),
    ({"line-clocks": [714]}, "line-clocks leaves no time"),
    ({"frame-lines": [263]}, "frame-lines is less than"),
    ({"h-pulse-ns": [22]}, "h-pulse-ns and"),
    ({"h-overlap-ns": [22]}, "h-overlap-ns and"),
    ({"h-edge-ps": [30000]}, "h-edge-ps exceed"),
    ({"rg-pulse-ns": [22, 0]}, "rg-pulse-ns and"),
    ({"rg-pulse-ns": [6, 44]}, "rg-pulse-ns and"),
    ({"vh-range-microvolt": [15450000, 14550000]}, "vh-range-microvolt must"),
    ({"vl-range-microvolt": [7800000, 7200000]}, "vl-range-microvolt must"),
    ({"vh-range-microvolt": [11640000, 12360000]}, "vh-supply is 15000 mV"),
    ({"vl-range-microvolt": [7500001, 8000000]}, "vl-supply is 7500 mV"),
    ({"vsub-range-microvolt": [6000000, 9000000]}, "vsub-range-microvolt n"),
    ({"substrate-bias": ["external"]}, "vsub-range-microvolt is missing"),
    (EXTERNAL | {"vsub-range-microvolt": [9000000, 6000000]},
     "vsub-range-microvolt must give"),
    (EXTERNAL, "cannot get vsub-supply"),
    *(({name: None}, f"{name} (is missing|must be one of)") for name in GOOD),
]
# What a changed property can put in the wrong
CONSEQUENCES = ("ccdcap,line-clocks leaves", "ccdcap,frame-lines is less",
                "-supply", "-microvolt is missing")
STRIP = (2, 200, 320, 16)


def full_names(properties):
    return {name if name in PROPERTIES else f"ccdcap,{name}": value
            for name, value in properties.items()}


def probe_with(script, changes):
    """Leaves the camera as probe made it, and the tree as it was."""
    good = GOOD | {"compatible": [f"sony,{ICX424.name}", FALLBACK]}
    script.edit("sensor0", changes)
    reply = script.probe(fails=None)
    script.edit("sensor0", {name: good.get(name) for name in changes})
    return reply


def test_each_fault_is_named_before_any_high_voltage(tmp_path):
    scene, script = Scene(tmp_path, ICX424), TreeScript()
    script("write", *binding("spi", "unbind"))
    script.log()
    began = script("board clock")
    found = [(probe_with(script, full_names(changes)), script.log())
             for changes, _ in REFUSED]
    ended = script("board clock")
    script.probe()
    script.open()
    script("crop", *STRIP)
    frame, = script.capture()
    run = script.run(tmp_path, *scene.options, sensor=ICX424.name)

    for (changes, message), (reply, log) in zip(REFUSED, found):
        assert reply.errno in (errno.EINVAL, errno.ENODEV), changes
        assert re.search(message, log.output), (changes, log.output)
    assert {rails for clock, rails in run.values("rails")
            if began.value < clock < ended.value} == {0, 1}
    scene.check(frame, crop=STRIP)


def test_a_clock_that_the_core_cannot_run(tmp_path):
    run = boot(tmp_path, "dmesg; ! ls /dev/v4l-subdev0", sensor=ICX424.name,
               dts="""&{/} { fast: clock-fast {
        compatible = "fixed-clock"; #clock-cells = <0>;
        clock-frequency = <24545454>; }; }; &timing0 { clocks = <&fast>; };""")
    assert ("the pixel clock is 24545454 Hz; the ICX424AL takes 6500000 to "
            "18360000 Hz") in run.stdout


def test_stray_properties_are_named(tmp_path):
    run = boot(tmp_path, "dmesg; ls /dev/v4l-subdev0", sensor=ICX424.name,
               dts="""&timing0 { ccdcap,line-clocks = <800>; };
        &sensor0 { ccdcap,first-row = <9>; ccdcap,line-clock = <800>; };""")
    assert sorted(re.findall(r"(\S+) (?:in \S+ )?is ignored; "
                             r"(?:it belongs in |there is )(\w+ \w+)",
                             run.stdout)) == [
        ("ccdcap,first-row", "the timing"), ("ccdcap,line-clock", "no such"),
        ("ccdcap,line-clocks", "a sensor")]


@pytest.mark.parametrize("receiver", [
    "spi", pytest.param("axi", marks=pytest.mark.slow)])
def test_the_smallest_and_the_largest_array(tmp_path, receiver):
    script, frames = TreeScript(), []
    for end in (0, 1):
        script.edit("sensor0", {
            name: [cell[end] for cell in cell_limits(PROPERTIES[name])]
            for name in full_names(dict.fromkeys((
                "effective-pixels", "black-columns", "black-rows",
                "dummy-cells", "line-clocks", "frame-lines")))})
        script.probe()
        script.open()
        script("crop 0 9999 9999 4")
        script.set(exposure=2)
        frames += script.capture(save=False)
        script("close")
    script.run(tmp_path, "--ideal", "--receiver", receiver, sensor=ICX424.name,
               events=False)
    assert [(frame.layout.width, frame.damaged) for frame in frames] == [
        (36, 0), (4352, 0)]


def any_value(chance, schema):
    if chance.random() < 0.15:
        return chance.choice([None, [], [""], ["x" * 200], [1] * 3, ["mono"]])
    if "enum" in schema:
        return [chance.choice(schema["enum"])]
    return [chance.choice([least, least, most, most + 1, max(0, least - 1),
                           2 ** 32 - 1, 2 ** 31, 2 ** 16 + least,
                           *(chance.randint(least, least + (most - least) // n)
                             for n in range(1, 12))])
            for least, most in cell_limits(schema)]


@pytest.mark.parametrize("count, options", [
    (100, []), pytest.param(3000, [], marks=pytest.mark.slow),
    pytest.param(150, ["--debug"], marks=pytest.mark.slow)])
def test_any_description_is_refused_or_runs(tmp_path, count, options):
    chance, script, cases, logs = random.Random(count), TreeScript(), [], []
    names = [name for name in PROPERTIES if name != "compatible"]
    script.log()
    for number in range(count):
        changes = {name: any_value(chance, PROPERTIES[name])
                   for name in chance.sample(names, chance.randint(1, 3))}
        script("write /dev/kmsg next description")
        probed = probe_with(script, changes)
        # Without a camera all of these fail.
        steps = [script(line, fails=None) for line in (
            "open /dev/video0", "crop 0 0 9999 16",
            f"set binning={number % 4}", "set exposure=2", "buffers 1",
            "queue", "on", "frame", "close")]
        cases.append((changes, probed, steps))
        if number % 100 == 99 or number == count - 1:
            logs.append(script.log())
    # The model is another part than most of these, so it sees breaches.
    run = boot(tmp_path, "v4l2-script /in/script >answers", "--ideal",
               *options, files={"script": script.text}, sensor=ICX424.name,
               events=False, check=False, timeout=3000)
    assert not run.status or "model saw a breach" in run.stderr, run.stderr
    script.take((run.out / "answers").read_text(), run.out)

    said = "".join(log.output for log in logs).split("next description")[1:]
    assert len(said) == count
    for (changes, probed, steps), text in zip(cases, said):
        if probed.errno:
            assert any(name in text for name in (*changes, *CONSEQUENCES)), (
                changes, text)
        else:
            assert not any(step.errno for step in steps), (changes, steps)
            assert not steps[-2].damaged and "interlock" not in text, changes
    refused = sum(bool(probed.errno) for _, probed, _ in cases)
    assert count / 2 < refused < count * 0.9
