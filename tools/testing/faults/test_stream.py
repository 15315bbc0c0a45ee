# SPDX-License-Identifier: GPL-2.0
"""Faults while streaming: never a bad frame passed off as good."""
import errno
import select

from harness.script import Script
from harness.trials import STRIP, Boot

STREAMS = Boot("streams", "--cameras", 2)
OVERFLOW, SHORT, LONG, BUS_ERROR = 1, 2, 4, 8
STRIP_BYTES = 362 * 16 * 2
TRACING = "/sys/kernel/tracing"


def sound_or_flagged(trial, frames):
    """Returns the error flags that came up."""
    flags = 0
    for frame in frames:
        if frame.damaged:
            assert frame.meta["flags"] & 0xffff
            flags |= frame.meta["flags"]
        else:
            trial.check(frame)
    sequence = [frame.sequence for frame in frames]
    assert sequence == sorted(set(sequence))
    assert not frames[-1].damaged
    return flags


@STREAMS
def test_damaged_frames(trial):
    trial(f"shell mount -t tracefs trace {TRACING}; "
          f"echo 1 >{TRACING}/events/ccdcap/enable")
    trial.open()
    trial.start()
    cases = []
    for fault, value, flag, counter in (
            ("short_lines", 1, SHORT, "short_frames"),
            ("long_lines", 1, LONG, "long_frames"),
            ("dma_errors", 1, BUS_ERROR, "bus_errors"),
            ("dma_stall_us", 9000, OVERFLOW, "overflows")):
        trial.good()
        before = trial.counter(counter)
        trial.board(**{fault: value})
        cases.append((flag, [trial.frame() for _ in range(6)], before,
                      trial.counter(counter)))

    # Interrupts without a cause are counted, and cost no frame.
    calm = [trial.good()]
    spurious = [trial.counter("spurious_interrupts")]
    trial.board(irq_spurious=3)
    calm += [trial.good() for _ in range(6)]
    spurious.append(trial.counter("spurious_interrupts"))

    # A stall that the FIFO can cover, and then one that outlasts STREAMOFF
    trial.board(dma_stall_us=200)
    for _ in range(5):
        trial.good()
    trial.board(dma_stall_us=30000)
    trial("sleep 10")
    trial.stop()
    trial.prove()
    status = trial("shell v4l2-ctl --log-status >/dev/null; dmesg")
    trace = trial(f"read {TRACING}/trace")
    yield

    for flag, frames, before, after in cases:
        assert sound_or_flagged(trial, frames) & flag
        assert int(after.output) > int(before.output)
    assert int(spurious[1].output) > int(spurious[0].output)
    assert calm[-1].sequence - calm[0].sequence == len(calm) - 1
    assert "bus_errors: 1" in status.output
    assert "bus retries 0" in status.output
    assert "ccdcap_buffer_done: video0 sequence=" in trace.output
    assert "errors=0x8" in trace.output


@STREAMS
def test_lost_interrupts_and_starved_queues(trial):
    trial.open()
    trial.start(2)
    trial.good()
    trial.board(irq_lost=1)
    for _ in range(3):
        trial.good()
    trial.board(irq_lost=0)
    missed = trial.counter("missed_interrupts")
    trial.stop()

    trial.start(1)
    single = [trial.good() for _ in range(3)]
    trial("sleep 100")
    trial.good()
    after_pause = trial.good()
    dropped, period = trial.counter("dropped_frames"), trial("interval")
    trial.stop()

    trial("buffers 1")
    trial("on")
    trial("sleep 50")
    trial("queue")
    late = trial.good()
    yield

    assert int(missed.output) >= 1 and int(dropped.output) >= 10
    seconds = period.interval[0] / period.interval[1]
    assert after_pause.sequence - single[0].sequence == round(
        (after_pause.time - single[0].time) / 1e9 / seconds)
    assert late.sequence >= 0.05 / seconds - 2


@STREAMS
def test_clock_stops_and_fpga_resets(trial):
    trial.board(allow_cut_pulses=1)
    trial.open()
    trial.start()
    cases = []
    for fault, cause in (("clock_stopped", "clock_stopped"),
                         ("clock_stopped", "stop_in_pulse"),
                         ("fpga_reset", "fpga_reset"),
                         ("fpga_reset", "reset_in_pulse")):
        before = trial.good()
        # Once, the driver hears only when the core can answer it again.
        trial.board(irq_lost=int(cause == "clock_stopped"), **{cause: 1})
        trial("sleep", 0.1 if cause == fault else 8)
        trial.board(**{fault: 0})
        trial("sleep 0.1")
        trial.board(irq_lost=0)
        cases.append([before] + [trial.frame() for _ in range(7)])
    restarts = trial.counter("restarts")

    trial.board(clock_stopped=1)
    for _ in range(3):
        trial("frame", fails=None)
    trial("sleep 1500")
    dead = trial("poll 5000")
    trial("frame", fails=errno.EIO)
    rails = trial("board rails")
    trial.board(clock_stopped=0)
    trial("close")
    trial.open()
    trial.prove()

    # Between two streams, with the rails still up
    trial.board(fpga_reset=1)
    trial("sleep 1")
    trial.board(fpga_reset=0)
    trial.prove()
    log = trial("shell dmesg")
    yield

    for frames in cases:
        assert sound_or_flagged(trial, frames) & SHORT
    assert int(restarts.output) >= 4
    assert dead.revents & select.POLLERR and rails.value == 0
    assert "an interlock tripped: the pixel clock stopped" in log.output
    assert "the stream cannot be restarted" in log.output


@STREAMS
def test_memory(trial):
    trial.open()
    trial("buffers 1 4096")
    trial("queue", fails=errno.EINVAL)
    trial.start(2, STRIP_BYTES + 8192)
    roomy = trial.good()
    trial.stop()

    trial("exhaust")
    trial("create", 8 << 20, fails=errno.ENOMEM)
    # Small buffers need no CMA, and the failure must not have frozen the crop.
    trial("crop 0 0 16 4")
    trial("crop", *STRIP)
    trial.prove()
    trial("release")
    trial("close")
    trial.prove_afresh()
    yield
    assert set(roomy.bytes[STRIP_BYTES:]) == {0xa5}


@STREAMS
def test_suspend_while_streaming(trial):
    trial("shell echo platform >/sys/power/pm_test; "
          "echo 1 >/sys/module/suspend/parameters/pm_test_delay")
    trial.open()
    trial.start()
    before, asleep = trial.good(), trial("board clock")
    trial("write /sys/power/state freeze")
    awake = trial("board clock")
    after = [trial.good() for _ in range(6)]
    trial.stop()
    trial("write /sys/power/state freeze")
    trial.prove()
    run = yield

    assert after[-1].sequence > before.sequence + len(after)
    assert any(asleep.value < clock < awake.value
               for clock in run.events("rails", 0))


@STREAMS
def test_two_cameras_at_once(trial):
    other = Script(2, "other")
    other("crop 5 13 100 40")
    other.set(readout_mode=1, exposure=30)
    frames = other.capture(3)
    trial.files["other"] = other.text
    trial.open()
    trial.start()
    trial("shell v4l2-script /in/other >/out/other")
    for _ in range(4):
        trial.good()
    run = yield

    other.take((run.out / "other").read_text(), run.out)
    for frame in frames:
        trial.scene.check(frame, "frame", (5, 13, 100, 40))
