# SPDX-License-Identifier: GPL-2.0
"""The binding's limits are those that probe enforces."""
import errno
import re

import pytest
import yaml

from harness.board import TOP
from harness.sensors import ICX076, ICX429, SENSORS
from harness.tree import TreeScript

BINDING = yaml.safe_load(
    (TOP / "dt-bindings/ccdcap,timing-core.yaml").read_text())
# One is a flag, and the other is read only where there is a cooler.
NOT_HERE = ("ccdcap,gates-in-turn", "ccdcap,cooler-min-millicelsius")
SUBSTRATE = "ccdcap,substrate-microvolt"
EXTERNAL_BIAS = """&{/} { RAIL(vsub, 3, 9000000); }; &timing0 {
    vsub-supply = <&vsub0>; ccdcap,substrate-microvolt = <9000000>; };"""


def cell_limits(schema):
    """The least and the most of each cell."""
    items = schema.get("items", schema)
    if isinstance(items, dict):
        items = [items] * schema.get("maxItems", 1)
    return [(min(item["enum"]), max(item["enum"])) if "enum" in item
            else (item.get("minimum", 0), item["maximum"]) for item in items]


def limits(sensor):
    narrower, = (rule["then"]["properties"] for rule in BINDING["allOf"]
                 if f"sony,{sensor.name}" in str(rule.get("if")))
    found = {name: cell_limits(schema | narrower.get(name, {}))
             for name, schema in BINDING["properties"].items()
             if name.startswith("ccdcap,") and name not in NOT_HERE}
    if narrower.get("vsub-supply") is False:
        del found[SUBSTRATE]
    return found


@pytest.mark.parametrize("sensor", [
    pytest.param(sensor, marks=[pytest.mark.slow] * (sensor is not ICX076),
                 id=sensor.name) for sensor in SENSORS])
def test_probe_refuses_just_what_the_binding_does(tmp_path, sensor):
    script, expected = TreeScript(), []
    script.log()
    for name, cells in limits(sensor).items():
        for index, (least, most) in enumerate(cells):
            values = [low for low, _ in cells]
            values[index] = least - 1 if least else most + 1
            script.edit("timing0", {name: values})
            script.probe(fails=errno.EINVAL)
            expected.append((name, str(least), str(most)))
        script.edit("timing0", {name: [9000000] if name == SUBSTRATE
                                else None})
    log = script.log()
    script.run(tmp_path, sensor=sensor.name, events=False,
               dts=EXTERNAL_BIAS if sensor is ICX429 else "")

    assert re.findall(r"(ccdcap,[a-z-]+).* (\d+) to (\d+)$", log.output,
                      re.M) == expected


def test_the_general_limits_span_those_of_the_sensors():
    for name in ("ccdcap,first-column", "ccdcap,first-row", SUBSTRATE):
        (least, most), = cell_limits(BINDING["properties"][name])
        for sensor in SENSORS:
            for low, high in limits(sensor).get(name, []):
                assert least <= low < high <= most
