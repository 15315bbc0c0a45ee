# SPDX-License-Identifier: GPL-2.0
"""Rails and clocks that come late or fail, and device trees that are wrong."""
import errno

from harness.trials import Boot

FAULTS = "/sys/module/vboard_faults/parameters"
FAIL_AT, STUCK_LINE = f"{FAULTS}/fail_at", f"{FAULTS}/stuck_line"
# Each rail's control line, and the rails that are up while it is stuck
STUCK = {"vl": (2, 0b1111), "vh": (1, 0b1011), "vsub": (3, 0b1001),
         "vdd": (0, 0b0001)}
REFUSED = {
    "clocks = <&fast_clock>;": "the pixel clock is 7000000 Hz",
    "/delete-property/ vsub-supply;": "cannot get vsub-supply",
    "/delete-property/ clocks;": "cannot get the pixel clock",
    "/delete-node/ afe;": "the afe node is missing",
    'sensor { compatible = "sony,icx000"; };': "the sensor node is missing",
    "ccdcap,first-row = <0xffffffff>;": "ccdcap,first-row: 4294967295 is out",
    "ccdcap,pixel-phases = <1 2>;": "ccdcap,pixel-phases must have 6",
    "ccdcap,pixel-phases = <15 240 1 249 159 15>;":
        "ccdcap,pixel-phases: RG is high too briefly",
    "ccdcap,pixel-edges = <0 88 88 0 0 64 112 48 240 176 0 128>;":
        "ccdcap,pixel-edges: H1 or H2 is high or low too briefly",
    "ccdcap,sparse-rows = <0 4 8 12>;": "ccdcap,sparse-rows: give an even",
    "ccdcap,flush-lines = <0>;": "ccdcap,flush-lines: 0 is outside",
    "ccdcap,link-bps = <9600>;": "ccdcap,link-bps: 9600 is outside",
    "ccdcap,rail-fall-us = <0>;": "ccdcap,rail-fall-us: 0 is outside",
    "ccdcap,substrate-settle-us = <2000001>;": "settle-us: 2000001 is outside",
    "ccdcap,pixel-phases = <30 225 3 249 159 15>;": "must begin with H1 high",
    'ccdcap,shutter-delays-us = "slow";':
        "ccdcap,shutter-delays-us must have 2",
    "orientation = <9>;": "bad orientation",
}
FIRST_ADDRESS = 0x10

# The wrong nodes sit on the spare I2C bus; probe must refuse them unheard.
DTS = """
&pixel_clock0 { compatible = "vboard,faulty-clock"; };
&capture_in1 { /delete-property/ remote-endpoint; };
&{/} {
    fast_clock: clock-fast {
        compatible = "fixed-clock"; #clock-cells = <0>;
        clock-frequency = <7000000>;
    };
    video@9180000 {
        compatible = "ccdcap,capture-core"; reg = <0 0x9180000 0 0x1000>;
    };
    spare: i2c@9102000 {
        compatible = "opencores,i2c-ocores"; reg = <0 0x9102000 0 0x1000>;
        reg-shift = <2>; reg-io-width = <4>; interrupts = <0 114 4>;
        clocks = <&bus_clock>; #address-cells = <1>; #size-cells = <0>;
    };
};
""" + "".join(f"""
&{rail}0 {{ compatible = "vboard,faulty-regulator"; }};
""" for rail in ("vdd", "vh", "vl", "vsub")) + "".join(f"""
&{{/}} {{
    volts{mv}: regulator-{mv} {{
        compatible = "regulator-fixed"; regulator-name = "{mv}";
        regulator-min-microvolt = <{mv}000>;
        regulator-max-microvolt = <{mv}000>;
    }};
}};
""" for mv in (7000, 8000, 9000, 15000)) + "".join(f"""
&spare {{
    wrong{address}: camera@{address:x} {{
        compatible = "ccdcap,timing-core"; reg = <{address}>;
        clocks = <&oscillator>; vdd-supply = <&volts7000>;
        vh-supply = <&volts15000>; vl-supply = <&volts8000>;
        vsub-supply = <&volts9000>; ccdcap,substrate-microvolt = <9000000>;
        sensor {{ compatible = "sony,icx076ak"; }};
        afe {{ compatible = "adi,ad9945"; }};
        port {{ endpoint {{ }}; }};
    }};
}};
&wrong{address} {{ {fault} }};
""" for address, fault in enumerate(REFUSED, FIRST_ADDRESS))

ODD_BOARD = Boot("odd board", "--cameras", 2, dts=DTS)


@ODD_BOARD
def test_wrong_nodes_are_named_and_late_supplies_awaited(trial):
    waiting = trial("read /sys/kernel/debug/devices_deferred")
    trial("open /dev/video0", fails=errno.ENOENT)
    trial("shell modprobe vboard-faults && "
          "until [ -e /dev/v4l-subdev0 ]; do sleep 0.1; done")
    trial.prove_afresh()
    log = trial("shell dmesg")
    yield

    assert "spi0.0" in waiting.output
    for address, message in enumerate(REFUSED.values(), FIRST_ADDRESS):
        assert any(f"-{address:04x}: " in line and message in line
                   for line in log.output.splitlines()), message
    assert "cannot link to the remote-endpoint" in log.output
    assert "IRQ index 0 not found" in log.output


@ODD_BOARD
def test_each_supply_fails_in_probe_and_in_streamon(trial):
    rails = []
    for at in range(1, 6):
        trial.unbind("spi")
        trial("write", FAIL_AT, at)
        trial.bind("spi", fails=errno.EIO)
        rails.append(trial("board rails"))
        trial.bind("spi")
        trial("sleep 2100")
        rails.append(trial("board rails"))
        trial.open()
        trial("write", FAIL_AT, at)
        trial("buffers 1")
        trial("on", fails=errno.EIO)
        rails.append(trial("board rails"))
        trial.prove()
        trial("close")
    log = trial("shell dmesg")
    yield

    assert not any(reply.value for reply in rails)
    for name in ("vdd-supply", "the pixel clock", "vh-supply", "vsub-supply",
                 "vl-supply"):
        assert f"cannot enable {name}" in log.output


@ODD_BOARD
def test_each_supply_fails_to_switch_off(trial):
    rails = []

    def expect(value):
        rails.append((trial("board rails"), value))

    for line, left in STUCK.values():
        # After a stream. The next one works, and a later attempt succeeds.
        trial("write", STUCK_LINE, line)
        for _ in range(2):
            trial.prove_afresh()
            trial("sleep 1500")
            expect(left)
        trial("write", STUCK_LINE, -1)
        trial("sleep 4500")
        expect(0)

        # In an unbind, and then in a probe that fails
        trial.prove_afresh()
        trial("write", STUCK_LINE, line)
        trial.unbind("spi")
        expect(left)
        trial.board(core_absent=1)
        trial.bind("spi", fails=errno.ENODEV)
        expect(left)
        trial.board(core_absent=0)
        trial("write", STUCK_LINE, -1)
        trial.bind("spi")
        trial("sleep 2100")
        expect(0)

    # +15 V has gone in spite of the error, so VL must not come up.
    trial.prove_afresh()
    trial("write", f"{FAULTS}/stuck_but_off", 1)
    trial("write", STUCK_LINE, STUCK["vh"][0])
    trial("sleep 1500")
    trial.open()
    trial("buffers 1")
    trial("on", fails=errno.EIO)
    expect(STUCK["vsub"][1])
    trial("write", STUCK_LINE, -1)
    trial.prove()
    log = trial("shell dmesg")
    yield

    assert [reply.value for reply, _ in rails] == [want for _, want in rails]
    for name in STUCK:
        assert f"cannot disable {name}-supply" in log.output
    assert log.output.count("the rails are down now") == len(STUCK)
