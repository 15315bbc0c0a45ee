# SPDX-License-Identifier: GPL-2.0
"""The board's cooler, driven through sysfs and not by the camera's driver."""
import math

import numpy
from pytest import approx

from harness.board import boot
from harness.cooler import history
from harness.script import Script
from harness.sensors import ICX076

BOARD = ("--cooler", "--image", "small")
NO_LOOP = "&timing0 { /delete-property/ pwms; };"
CHIP = "/sys/class/pwm/pwmchip0"
PWM = f"{CHIP}/pwm0"
THERMOMETER = "/sys/bus/iio/devices/iio:device0/in_temp"
START_PWM = (f"echo 0 >{CHIP}/export; echo 50000 >{PWM}/period; "
             f"echo 1 >{PWM}/enable")
STEPS = f"""
{START_PWM}
percent() {{ echo $((500 * $1)) >{PWM}/duty_cycle; }}
say() {{ echo $1 $(vboard-set millicelsius); }}
measure() {{ read raw <{THERMOMETER}_raw || raw=nan; echo $1 $raw; }}

say start
vboard-set room_celsius=35 sink_k_per_w=0 cooler_seconds=100
sleep 100; say after_100_s; measure lagging
vboard-set room_celsius=25 sink_k_per_w=0.6 cooler_seconds=20
for duty in 50 100; do percent $duty; sleep 900; say at_$duty; done

measure sound
vboard-set thermometer_step=1; measure coarse
vboard-set thermometer_step=0 thermometer_offset=-100; measure offset
vboard-set thermometer_offset=0 thermometer_failures=1
measure failed; measure recovered
vboard-set thermometer_stuck=1 sink_k_per_w=6
sleep 5000; say no_fan; measure stuck
vboard-set sink_k_per_w=0.6; sleep 600
vboard-set peltier=0; sleep 1500; say dead
percent 20; vboard-set peltier=-1; sleep 900; say backwards
vboard-set celsius=-7.5; say jumped

echo inversed >{PWM}/polarity
echo inversed $(vboard-set duty_ppm)
echo 0 >{PWM}/enable
echo inversed_and_disabled $(vboard-set duty_ppm)
echo normal >{PWM}/polarity
echo disabled $(vboard-set duty_ppm)
echo scale $(cat {THERMOMETER}_scale)
"""


def test_temperatures_and_faults(tmp_path):
    run = boot(tmp_path, STEPS, *BOARD, sensor=ICX076.name, dts=NO_LOOP,
               settings={"thermometer_seconds": 10})
    found = {name: float(value) for name, value
             in map(str.split, run.stdout.splitlines())}

    def celsius(name):
        return found[name] / 1000

    def reading(name):
        return found[name] * found["scale"] / 1000

    assert celsius("start") == approx(25, abs=0.01)
    assert celsius("after_100_s") == approx(35 - 10 / math.e, abs=0.01)
    # Behind two poles, of 100 and 10 s
    assert reading("lagging") == approx(35 - 10 / 0.9 / math.e, abs=0.05)

    # I^2 R takes back most of what the second half of the current gives.
    half, full = 25 - celsius("at_50"), 25 - celsius("at_100")
    assert 40 < full < 45 and 0.7 * full < half < 0.85 * full
    assert celsius("no_fan") > 30
    assert celsius("dead") == approx(25, abs=0.01)
    assert celsius("backwards") > 45
    assert celsius("jumped") == approx(-7.5, abs=0.1)

    for name in "sound", "recovered", "stuck":
        assert reading(name) == approx(celsius("at_100"), abs=0.05)
    assert reading("coarse") == round(celsius("at_100"))
    assert reading("offset") == approx(celsius("at_100") - 100, abs=0.05)
    assert math.isnan(found["failed"])

    assert (found["inversed"], found["inversed_and_disabled"],
            found["disabled"]) == (800_000, 1_000_000, 0)


def test_dark_current_follows_the_temperature_through_a_leap(tmp_path):
    """The thermometer is read all the while, as a control loop would."""
    script = Script()
    script("crop", 2, 12, 362, 16)
    script.set(exposure_time_absolute=30 * 10_000, analogue_gain=0)
    script("shell", f"{START_PWM}; (sleep 5; echo 25000 >{PWM}/duty_cycle; "
           f"while sleep 1; do cat {THERMOMETER}_raw; done) >/dev/null 2>&1 &")
    frame, = script.capture()
    leapt = script("board leapt_clocks")
    run = script.run(tmp_path, *BOARD, dts=NO_LOOP,
                     sensor=ICX076.name, settings={
                         "light": 0, "glow_mv_per_s": 0, "register_dark": 0,
                         "room_celsius": 40, "cooler_seconds": 10})

    seconds, celsius, duty = history(run, ICX076)
    assert list(duty[[3, 7]]) == [0, 0.5] and celsius[-1] < 10
    pulse = run.events("gates")[0] / ICX076.hz
    times = numpy.linspace(pulse - 30, pulse, 2000)
    # 1 mV in a field at 60 C, of two photosites, halving with each 8 C
    mv = 30 * 60 * numpy.exp2(
        (numpy.interp(times, seconds, celsius) - 60) / 8).mean()
    assert frame.samples[::2].mean() - frame.meta["clamp_level"] == approx(
        mv * 4.096 * 10 ** (-0.7 / 20), rel=0.01)
    assert leapt.value > 29 * ICX076.hz


def test_the_sensor_warms_itself(tmp_path):
    """With a short time constant, each watt shows at once as 5.6 K."""
    script = Script()
    script.set(glow_reduction=0, exposure_time_absolute=20_000)
    script.start()
    script("sleep", 1500)
    resting = script("board millicelsius")
    script.stop()
    script.set(exposure_time_absolute=100)
    script.start()
    script("sleep", 800)
    reading = script("board millicelsius")
    script.run(tmp_path, *BOARD, dts=NO_LOOP,
               sensor=ICX076.name, events=False,
               settings={"cooler_seconds": 0.2, "sink_k_per_w": 0})

    assert resting.value / 1000 - 25 == approx(0.1 / 0.18, abs=0.01)
    assert 0.25 / 0.18 < reading.value / 1000 - 25 < 0.3 / 0.18


def test_heat_is_a_breach_even_without_power(tmp_path):
    shell = f"{START_PWM}; echo 50000 >{PWM}/duty_cycle; sleep 60"
    run = boot(tmp_path, shell, *BOARD, sensor=ICX076.name, dts=NO_LOOP,
               settings={"peltier": -1}, check=False)
    assert run.status == 125 and "stored only from -30 to 80 C" in run.stderr
