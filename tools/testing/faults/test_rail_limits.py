# SPDX-License-Identifier: GPL-2.0
"""Probe takes each rail of each sensor up to its limits, and no further."""
from harness.board import boot

# From the datasheets, in millivolts
VH = (14550, 15450)
LIMITS = {
    "icx076ak": {"vh": (14250, 15750), "vl": (7500, 8500),
                 "vsub": (5000, 12750)},
    "icx096ake": {"vh": VH, "vl": (7000, 8000)},
    "icx258ak": {"vh": VH, "vl": (6500, 8000)},
    "icx406aqf": {"vh": VH, "vl": (7000, 8000)},
    "icx429akl": {"vh": VH, "vl": (8500, 9600), "vsub": (6000, 14000)}}
# How far the bias may be from its code, at the top of its range
PRECISION = {"icx076ak": 100, "icx429akl": 420}
# No core has these addresses, so a probe that likes the rails ends there.
FIRST_ADDRESS, TAKEN = 0x3d, "the timing core does not answer"


def cases():
    """A sensor, its rails, the code on its back, and what probe must say"""
    for sensor, limits in LIMITS.items():
        good = {rail: least for rail, (least, _) in limits.items()}
        for rail, (least, most) in limits.items():
            for mv in (least - 1, least, most, most + 1):
                rails = {**good, rail: mv}
                refusal = ("needs ccdcap,substrate-microvolt" if rail == "vsub"
                           else f"{rail}-supply is {mv} mV")
                yield (sensor, rails, rails.get("vsub"),
                       TAKEN if least <= mv <= most else refusal)
        if sensor not in PRECISION:
            yield sensor, {**good, "vsub": 9000}, 9000, "must not have a vsub"
            continue
        code, error = limits["vsub"][1], PRECISION[sensor]
        for mv, message in ((code + error - 1, TAKEN),
                            (code + error + 1, "cannot give"),
                            (code - error - 1, "cannot give")):
            yield sensor, {**good, "vsub": mv}, code, message


def node(address, sensor, rails, code):
    supplies = "".join(f"{rail}-supply = <&mv{mv}>; "
                       for rail, mv in rails.items())
    bias = f"ccdcap,substrate-microvolt = <{code}000>;" if code else ""
    return f"""camera@{address:x} {{
        compatible = "ccdcap,timing-core"; reg = <{address}>;
        clocks = <&oscillator>; vdd-supply = <&mv5000>; {supplies} {bias}
        sensor {{ compatible = "sony,{sensor}"; }};
        afe {{ compatible = "adi,ad9945"; }};
    }};"""


def test_every_limit_of_every_sensor(tmp_path):
    placed = dict(enumerate(cases(), FIRST_ADDRESS))
    regulators = "".join(f"""mv{mv}: regulator-{mv} {{
        compatible = "regulator-fixed"; regulator-name = "{mv}";
        regulator-min-microvolt = <{mv}000>;
        regulator-max-microvolt = <{mv}000>;
    }};""" for mv in {mv for case in placed.values()
                      for mv in case[1].values()})
    nodes = "".join(node(address, *case[:3])
                    for address, case in placed.items())
    log = boot(tmp_path, "dmesg", "--bus", "i2c", sensor="icx076ak",
               dts=f"&{{/}} {{ {regulators} }}; &bus0 {{ {nodes} }};").stdout

    for address, case in placed.items():
        assert any(f"-{address:04x}: " in line and case[3] in line
                   for line in log.splitlines()), case
