# SPDX-License-Identifier: GPL-2.0
"""A software trigger ends in a buffer, whatever happens in between."""
import errno

from harness.link import RECEIVER, check_each_field
from harness.trials import STRIP, Boot

AXI = Boot("triggers", debug=False)
SPI = Boot("link triggers", *RECEIVER, debug=False)
SOFTWARE, EDGE = 1, 2
PATIENCE_MS = 5000


def awaited(trial):
    """A wait for ever ends with EINTR instead."""
    trial("alarm", PATIENCE_MS)
    frame = trial.frame()
    trial("alarm 0")
    return frame


def triggered(trial):
    trial.set(software_trigger=1)
    return awaited(trial)


def begin(trial, mode, buffers=3):
    trial.board(allow_cut_pulses=1)
    trial.open()
    trial.set(trigger_mode=mode)
    trial.start(buffers)


def finish(trial):
    trial("close")
    trial.prove_afresh()


def check(trial, lost, good):
    assert all(frame.damaged for frame in lost)
    for frame in good:
        assert not frame.damaged
        check_each_field(trial.scene, frame, "field", STRIP)


def reset_the_fpga(trial):
    trial.board(fpga_reset=1)
    trial("sleep 0.1")
    trial.board(fpga_reset=0)


def stop_the_clock(trial):
    trial.board(clock_stopped=1)
    trial("sleep 0.1")
    trial.board(clock_stopped=0)


def break_the_bus(trial):
    trial.board(bus_fail_count=3, bus_fail_at=1)
    trial.set(gain=9, fails=errno.EIO)
    trial.board(bus_fail_at=0)


def sleep(trial):
    trial("shell echo devices >/sys/power/pm_test; "
          "echo 0 >/sys/module/suspend/parameters/pm_test_delay")
    trial("write /sys/power/state freeze")


def after_each_fault(trial):
    lost, good = [], []
    begin(trial, SOFTWARE)
    for fault in reset_the_fpga, stop_the_clock, break_the_bus, sleep:
        # The fault comes between a trigger and its exposure.
        trial.set(trigger_delay=1_000_000)
        trial.set(software_trigger=1)
        trial("sleep 30")
        trial.set(trigger_delay=0)
        fault(trial)
        lost.append(awaited(trial))
        # The restart is not done yet, and must not let the mode change.
        trial.set(trigger_mode=0, fails=errno.EBUSY)
        good.append(triggered(trial))
    finish(trial)
    yield

    check(trial, lost, good)
    assert [frame.sequence for pair in zip(lost, good) for frame in pair
            ] == list(range(8))


def without_a_buffer(trial):
    trial.open()
    trial.set(trigger_mode=SOFTWARE)
    trial.layout = trial("format")
    trial("buffers 1")
    trial("on")
    for _ in range(2):
        trial.set(software_trigger=1)
        trial("sleep 60")
    trial("queue")
    lost = [awaited(trial), awaited(trial)]
    good = [triggered(trial)]
    trial("off")

    trial.board(allow_cut_pulses=1)
    trial.set(trigger_delay=1_000_000)
    trial("on")
    trial.set(software_trigger=1)
    trial("sleep 30")
    trial.set(trigger_delay=0)
    stop_the_clock(trial)
    trial("sleep 1500")
    trial("queue")
    lost.append(awaited(trial))
    good.append(triggered(trial))
    finish(trial)
    yield

    check(trial, lost, good)
    assert [frame.sequence for frame in lost + good] == [0, 1, 0, 2, 1]


@AXI
def test_an_edge_before_sleep(trial):
    begin(trial, EDGE)
    trial.set(trigger_delay=1_000_000)
    trial.board(trigger_period_us=500, trigger_pulses=1)
    trial("sleep 30")
    sleep(trial)
    lost = awaited(trial)
    trial.set(trigger_delay=0)
    finish(trial)
    yield
    assert lost.damaged


@AXI
def test_read_fails_for_a_lost_frame(trial):
    trial.open()
    trial.set(trigger_mode=SOFTWARE)
    # It starts the stream that read() uses.
    trial("poll 1")
    trial.board(short_lines=1)
    for fails in errno.EIO, 0:
        trial.set(software_trigger=1)
        trial("alarm", PATIENCE_MS)
        frame = trial("read_frame", 1 << 20, "/tmp/frame", fails=fails)
        trial("alarm 0")
    finish(trial)
    yield
    assert frame.used == STRIP[2] * STRIP[3] * 2


test_after_each_fault = AXI(after_each_fault)
test_after_each_fault_on_spi = SPI(after_each_fault)
test_without_a_buffer = AXI(without_a_buffer)
test_without_a_buffer_on_spi = SPI(without_a_buffer)
