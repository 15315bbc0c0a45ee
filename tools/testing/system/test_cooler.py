# SPDX-License-Identifier: GPL-2.0
"""The cooler, judged by the thermal model's true temperature and current."""
import errno
import re

import numpy
import pytest

from harness.board import boot
from harness.cooler import history
from harness.script import Script
from harness.sensors import ICX076
from harness.trials import binding

SET_POINT = -5
INVERTED = "&timing0 { pwms = <&cooler_pwm 0 50000 1>; };"
LOG = "shell dmesg -c | grep cooler || true"
STRAIN = "full power does not cool"


def slow(*values, **more):
    return pytest.param(*values, marks=pytest.mark.slow, **more)


def cooling():
    script = Script()
    script.on = script.set(cooler_set_point=SET_POINT * 1000, cooler=1)
    return script


def wait(script, seconds):
    return script("sleep", seconds * 1000)


def run(script, folder, *options, dts="", **settings):
    """The history, with its seconds counted from the first current"""
    past = history(script.run(folder, "--cooler", *options, dts=dts,
                              sensor=ICX076.name, settings=settings), ICX076)
    start = past.seconds[numpy.argmax(past.duty > 0)]
    return past._replace(seconds=past.seconds - start)


def when(script, reply):
    return (reply.ended - script.on.began) / 1e9


def reasons(log):
    return re.findall("cooler off: (.*)", log.output)


@pytest.mark.parametrize("seconds, thermometer", [
    (20, {}), slow(60, {}), slow(150, {}), slow(300, {}),
    slow(20, {"thermometer_ms": 250}),
    slow(300, {"thermometer_seconds": 10, "thermometer_step": 1 / 16})],
    ids=str)
def test_reaches_and_holds_the_set_point(tmp_path, seconds, thermometer):
    script = cooling()
    script("close")
    settled = wait(script, 480)
    script.open()
    power, duty = script("get cooler_power"), script("board duty_ppm")
    script.set(exposure_time_absolute=200_000)
    frames = script.capture(save=False)
    script.set(exposure_time_absolute=100)
    frames += script.capture(120, save=False)
    for room in (30, 25):
        script.board(room_celsius=room)
        end = wait(script, 300)
    log = script(LOG)
    past = run(script, tmp_path, cooler_seconds=seconds, **thermometer)

    times = past.seconds[past.seconds < when(script, end) - 2]
    error = past.celsius[:len(times)] - SET_POINT
    held = error[times > when(script, settled)]
    fall = max(error[:-60] - error[60:])
    print(f"\nwithin 0.2 K after {times[abs(error) >= 0.2][-1]:.0f} s,",
          f"overshoot {-error.min():.2f} K, held to {abs(held).max():.2f} K,",
          f"at most {fall:.2f} K a minute")
    assert error[0] == pytest.approx(30, abs=0.1)
    assert error.min() > -1
    assert len(held) > 600 and abs(held).max() < 0.2
    # In the first minute the sensor also gets ahead by the thermometer's lag.
    assert fall < 5.3 * (1 + thermometer.get("thermometer_seconds", 2) / 60)
    assert power.value == pytest.approx(duty.value / 1e4, abs=3)
    assert not any(frame.damaged for frame in frames)
    assert frames[-1].sequence == 119
    assert not log.output


# What happens at the set point, the reason, and within how many seconds
FAULTS = {
    "failing thermometer": ({"thermometer_failures": 1e9}, "fails with", 2),
    "absurd reading": ({"thermometer_offset": 200}, "absurd 195 C", 2),
    "jumping reading": ({"thermometer_offset": -35}, "absurd -40 C", 2),
    "dead element": ({"peltier": 0}, STRAIN, 30),
    "stopped fan": ({"sink_k_per_w": 10}, STRAIN, 900),
}
# The same, for faults that are there from the start
WRONG_BUILDS = {
    "dead element": ({"peltier": 0}, STRAIN, 90),
    "reversed element": ({"peltier": -1, "cooler_seconds": 20}, STRAIN, 15),
    "stuck thermometer": ({"thermometer_stuck": 1}, STRAIN, 90),
    "absurd reading": ({"thermometer_offset": -100}, "absurd -75 C", 2),
    "hot": ({"room_celsius": 51}, "overheating, at 5", 2),
}


def check_trips(script, folder, reason, seconds, **settings):
    script("subscribe cooler")
    wait(script, seconds)
    off = [script("get cooler"), script("get cooler_power"),
           script("board duty_ppm")]
    events, log = script("events"), script(LOG)
    script.board(thermometer_failures=0, thermometer_offset=0, peltier=1,
                 thermometer_stuck=0, sink_k_per_w=0.6, room_celsius=25)
    wait(script, 300)
    off.append(script("board duty_ppm"))
    script.set(cooler=1)
    wait(script, 30)
    again = script("board duty_ppm")
    past = run(script, folder, **settings)

    assert [reply.value for reply in off] == [0] * 4
    assert [event["value"] for event in events.events] == [0]
    assert [reason in line for line in reasons(log)] == [True], log.output
    assert again.value > 0
    assert past.celsius.max() < 60


@pytest.mark.parametrize("name", [
    name if name.startswith(("failing", "jumping")) else slow(name)
    for name in FAULTS])
def test_a_fault_switches_it_off(tmp_path, name):
    fault, reason, seconds = FAULTS[name]
    script = cooling()
    wait(script, 480)
    script.board(**fault)
    check_trips(script, tmp_path, reason, seconds)


@pytest.mark.parametrize("name", [
    slow(name) if name.startswith("stuck") else name
    for name in WRONG_BUILDS])
def test_a_wrong_build_switches_it_off(tmp_path, name):
    fault, reason, seconds = WRONG_BUILDS[name]
    script = Script()
    script("subscribe cooler")
    script.set(cooler_set_point=SET_POINT * 1000, cooler=1)
    script("events")
    check_trips(script, tmp_path, reason, seconds, **fault)


@pytest.mark.slow
def test_what_is_no_fault(tmp_path):
    """Glitches, a restart in the cold, and set points up to the room's"""
    script = cooling()
    wait(script, 480)
    for _ in range(3):
        script.board(thermometer_failures=2)
        wait(script, 2)
    script.set(restore_defaults=1)
    script.set(cooler=0)
    off = script("board duty_ppm")
    wait(script, 3)
    script.set(cooler=1)
    back = wait(script, 200)
    script.set(cooler_set_point=30000)
    warm = wait(script, 900)
    idle = script("board duty_ppm")
    script.set(cooler_set_point=15000)
    end = wait(script, 240)
    on, log = script("get cooler"), script(LOG)
    past = run(script, tmp_path, cooler_seconds=20)

    assert (off.value, idle.value, on.value, log.output) == (0, 0, 1, "")
    assert numpy.interp([when(script, reply) - 2
                         for reply in (back, warm, end)],
                        past.seconds, past.celsius) == pytest.approx(
                            [SET_POINT, 25, 15], abs=0.2)
    later = past.celsius[past.seconds > when(script, back)][:-5]
    assert abs(later[60:] - later[:-60]).max() < 5.5


@pytest.mark.parametrize("options, inverted", [
    (("--bus", "i2c"), 1), slow(("--debug",), 0)], ids=str)
def test_sleep_and_unbinding_switch_it_off(tmp_path, options, inverted):
    bus = "i2c" if "i2c" in options else "spi"
    script, duties = cooling(), []
    script("write /sys/power/pm_test platform")
    script("write /sys/module/suspend/parameters/pm_test_delay 0")
    for path, text in (("/sys/power/state", "freeze"), binding(bus, "unbind")):
        script.set(cooler=1)
        wait(script, 10)
        duties.append(script("board duty_ppm"))
        script("write", path, text)
        duties.append(script("board duty_ppm"))
        wait(script, 10)
        duties.append(script("board duty_ppm"))
    script.set(cooler=1, fails=errno.ENODEV)
    script("close")
    script("write", *binding(bus, "bind"))
    script.open()
    fresh, log = script("get cooler"), script(LOG)
    run(script, tmp_path, *options, dts=INVERTED * inverted,
        pwm_inverted=inverted)

    assert [duty.value > 0 for duty in duties] == [True, False, False] * 2
    assert fresh.value == 0
    assert reasons(log) == ["the system is going to sleep",
                            "the driver is unbound or shut down"]


def test_probe_and_shutdown_switch_it_off(tmp_path):
    """The guest powers off when its command ends."""
    unbind, device = binding("spi", "unbind")
    done = boot(tmp_path, f"""
        echo {device} >{unbind}
        cd /sys/class/pwm/pwmchip0
        echo 0 >export
        echo 50000 >pwm0/period; echo 9000 >pwm0/duty_cycle
        echo 1 >pwm0/enable
        echo 0 >unexport
        vboard-set duty_ppm
        echo {device} >{binding("spi", "bind")[0]}
        vboard-set duty_ppm
        v4l2-ctl -c cooler=1; sleep 10; vboard-set duty_ppm
        """, "--cooler", sensor=ICX076.name)
    assert [int(duty) > 0 for duty in done.stdout.split()] == [
        True, False, True]
    assert done.values("duty_ppm")[-1][1] == 0


@pytest.mark.slow
@pytest.mark.parametrize("part", ["pwm", "thermometer"])
def test_losing_a_part_switches_it_off(tmp_path, part):
    done = boot(tmp_path, f"""
        v4l2-ctl -c cooler=1; sleep 10; vboard-set duty_ppm
        cd /sys/bus/platform/devices/*.{part}
        echo ${{PWD##*/}} >driver/unbind
        sleep 2; vboard-set duty_ppm; dmesg | grep -c 'cooler off'
        """, "--cooler", "--debug", sensor=ICX076.name)
    before, after, lines = map(int, done.stdout.split())
    assert before > 0 and (after, lines) == (0, 1)


@pytest.mark.slow
def test_compliance(tmp_path):
    report = boot(tmp_path, "v4l2-ctl -c cooler=1; v4l2-compliance -m0",
                  "--cooler", sensor=ICX076.name).stdout
    assert re.search("Grand Total .*Failed: 0, Warnings: 0", report), report


@pytest.mark.parametrize("dts, lowest", [
    slow("", -10000),
    ("&timing0 { ccdcap,cooler-min-millicelsius = <(-25000)>; };", -25000)],
    ids=["default", "lowered"])
def test_controls(tmp_path, dts, lowest):
    script = Script()
    on, power = script("get cooler"), script("get cooler_power")
    script.set(cooler_set_point=-100000)
    set_point = script("get cooler_set_point")
    script.set(cooler_power=50, fails=errno.EACCES)
    wait(script, 5)
    past = run(script, tmp_path, dts=dts)

    assert (on.value, on.default, power.value, power.maximum) == (0, 0, 0, 100)
    assert (set_point.value, set_point.minimum) == (lowest, lowest)
    assert not past.duty.any()


@pytest.mark.slow
def test_no_pwm_no_controls(tmp_path):
    listed = boot(tmp_path, "v4l2-ctl -l", "--cooler", sensor=ICX076.name,
                  dts="&timing0 { /delete-property/ pwms; };").stdout
    assert "sensor_temperature" in listed and "cooler" not in listed


@pytest.mark.parametrize("lines, reason", [
    slow("/delete-property/ io-channels;", "pwms needs a thermometer"),
    ("ccdcap,cooler-min-millicelsius = <20000>;", "from -50000 to -10000"),
    slow("ccdcap,cooler-min-millicelsius = <(-50001)>;", "from -50000 to"),
    slow("ccdcap,cooler-min-millicelsius;", "must be one number"),
    slow("/delete-property/ pwms; ccdcap,cooler-min-millicelsius = <0>;",
         "needs pwms"),
    slow("pwms = <&cooler_pwm 7 50000 0>;", "cannot get pwms"),
    slow("pwms = <&cooler_pwm 0 0 0>;", "refuses the period")])
def test_probe_names_what_is_wrong(tmp_path, lines, reason):
    log = boot(tmp_path, "test ! -e /dev/video0; dmesg", "--cooler",
               sensor=ICX076.name, dts=f"&timing0 {{ {lines} }};").stdout
    assert reason in log
