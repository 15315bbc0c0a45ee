# SPDX-License-Identifier: GPL-2.0
"""The binding's limits are those that probe enforces."""
import errno
import re

import pytest

from harness.sensors import ICX076, ICX424, ICX429, SENSORS
from harness.tree import TreeScript, binding_of, cell_limits, description

BINDING = binding_of("timing-core")
FIGURES = {name: cell_limits(schema) for name, schema
           in binding_of("interline-ccd")["properties"].items()
           if name != "compatible" and "enum" not in schema}
# One is a flag, and the other is read only where there is a cooler.
NOT_HERE = ("ccdcap,gates-in-turn", "ccdcap,cooler-min-millicelsius")
SUBSTRATE = "ccdcap,substrate-microvolt"
EXTERNAL_BIAS = """&{/} { RAIL(vsub, 3, 9000000); }; &timing0 {
    vsub-supply = <&vsub0>; ccdcap,substrate-microvolt = <9000000>; };"""


def limits(sensor):
    narrower, = (rule["then"]["properties"] for rule in BINDING["allOf"]
                 if f"sony,{sensor.name}" in str(rule.get("if")))
    found = {name: cell_limits(schema | narrower.get(name, {}))
             for name, schema in BINDING["properties"].items()
             if name.startswith("ccdcap,") and name not in NOT_HERE}
    if narrower.get("vsub-supply") is False:
        del found[SUBSTRATE]
    return found


def check(folder, script, label, limits, good, sensor, dts=""):
    """Each cell in turn is just outside, and probe says what it takes."""
    expected = []
    script.log()
    for name, cells in limits.items():
        for index, (least, most) in enumerate(cells):
            values = [low for low, _ in cells]
            values[index] = least - 1 if least else most + 1
            script.edit(label, {name: values})
            script.probe(fails=errno.EINVAL)
            expected.append((name, str(least), str(most)))
        script.edit(label, {name: good.get(name)})
    log = script.log()
    script.run(folder, sensor=sensor.name, events=False, dts=dts)

    assert re.findall(r"(ccdcap,[a-z-]+).* (\d+) to (\d+)\b",
                      log.output) == expected


@pytest.mark.parametrize("sensor", [
    pytest.param(sensor, marks=[pytest.mark.slow] * (sensor is not ICX076),
                 id=sensor.name) for sensor in SENSORS])
def test_the_timing_core(tmp_path, sensor):
    check(tmp_path, TreeScript(), "timing0", limits(sensor),
          {SUBSTRATE: [9000000]}, sensor, EXTERNAL_BIAS * (sensor is ICX429))


def test_a_described_sensor(tmp_path):
    script, good = TreeScript(), description(ICX076)
    script.edit("sensor0", good)
    check(tmp_path, script, "sensor0", FIGURES, good, ICX424)


def test_the_timing_core_with_the_largest_described_sensor(tmp_path):
    """Only that takes the core's properties to the binding's own maxima."""
    script = TreeScript()
    script.edit("sensor0", description(ICX076) | {
        name: [most for _, most in FIGURES[name]] for name in (
            "ccdcap,black-columns", "ccdcap,black-rows", "ccdcap,dummy-cells",
            "ccdcap,line-clocks", "ccdcap,frame-lines", "ccdcap,pixel-rate-hz")
    } | {"ccdcap,vsub-range-microvolt":
         FIGURES["ccdcap,vsub-range-microvolt"][0]})
    found = {name: cell_limits(BINDING["properties"][name]) for name
             in ("ccdcap,first-row", "ccdcap,first-column", SUBSTRATE)}
    # The least first column is the sensor's black, of which there may be none.
    (_, most), = found["ccdcap,first-column"]
    found["ccdcap,first-column"] = [(FIGURES["ccdcap,black-columns"][0][1],
                                     most)]
    check(tmp_path, script, "timing0", found, {}, ICX424, EXTERNAL_BIAS)
