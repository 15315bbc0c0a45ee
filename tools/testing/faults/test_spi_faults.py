# SPDX-License-Identifier: GPL-2.0
"""Faults on the SPI link: a frame is right, or it is marked as an error."""
import errno

import pytest

from harness.link import (DEVICE, DRIVER, FASTEST, LATE, RECEIVER, at_speed,
                          check_each_field)
from harness.trials import STRIP, Boot

# The debug kernel is too slow to keep the full pace.
LINK = Boot("link", *RECEIVER, dts=at_speed(FASTEST, FASTEST // 2))
SHORT, LONG, ERRORS = 2, 4, 0xffff
# A block's header and CRC
FRAMING_WORDS = 12
# Each field is larger than the core's ring.
TALL = (2, 200, 362, 96)


def count(reply):
    return int(reply.output)


def sound_or_flagged(trial, frames):
    """Returns the error flags that came up."""
    flags = 0
    for frame in frames:
        if frame.damaged:
            assert frame.meta["flags"] & ERRORS
            flags |= frame.meta["flags"]
        else:
            check_each_field(trial.scene, frame, "field", STRIP)
    sequence = [frame.sequence for frame in frames]
    assert sequence == sorted(set(sequence))
    assert not frames[-1].damaged
    return flags


@LINK
def test_the_exporter_knows_when_the_cpu_writes(trial):
    calls = "/sys/module/vboard_calls/parameters"
    trial("shell modprobe vboard-calls")
    trial.open()
    trial.layout = trial("format")
    trial("buffers 2", STRIP[2] * STRIP[3] * 2)
    trial(f"write {calls}/watch_dmabufs 1")
    trial("queue")
    trial("on")
    frames = [trial.frame() for _ in range(3)]
    queued = trial(f"read {calls}/open_accesses")
    trial.stop()
    stopped = trial(f"read {calls}/open_accesses")
    trial("close")
    trial.prove_afresh()
    yield

    assert (count(queued), count(stopped)) == (2, 0)
    for frame in frames:
        check_each_field(trial.scene, frame, "field", STRIP)


@LINK
def test_a_host_that_stalls_for_a_second(trial):
    light = 0.01
    trial("shell modprobe vboard-link")
    trial.open()
    trial.set(readout_mode=1, trigger_mode=1)
    trial("crop", *TALL)
    trial.set(exposure_time_absolute=1000)
    trial.board(light=light)
    trial.start()

    # The controller stops in the first field.
    trial.board(link_fault_after=10, link_stall_us=1_000_000)
    trial.set(software_trigger=1)
    stalled = trial.frame()

    # Another driver holds the bus from the exposure on.
    trial("sleep 20")
    trial.set(software_trigger=1)
    trial("write /sys/module/vboard_link/parameters/hold_ms 1100")
    held = trial.frame()

    trial("sleep 20")
    trial.set(software_trigger=1)
    prompt = trial.frame()
    restarts = trial.counter("restarts")
    trial.stop()
    trial.board(light=1)
    trial.set(readout_mode=0)
    trial("close")
    trial("shell rmmod vboard-link")
    trial.prove_afresh()
    yield

    assert count(restarts) == 0
    for frame in (stalled, held):
        meta = frame.meta
        assert meta["flags"] == LATE
        assert meta["late_ns"] == pytest.approx(1e9, rel=0.15)
        # Only the first field's wait lengthens the second's exposure.
        longer = meta["last_exposure_ns"] - meta["exposure_ns"]
        assert 0.85e9 < longer < meta["late_ns"] + 1e5
        assert meta["exposure_end_ns"] < frame.time < frame.ended
    # No stall carries over, but the debug kernel can be a little late itself.
    assert prompt.meta["late_ns"] < 1e7
    assert prompt.meta["flags"] == (LATE if prompt.meta["late_ns"] else 0)
    for frame in (stalled, held, prompt):
        check_each_field(trial.scene, frame, "frame", TALL, light)


@LINK
def test_flipped_bits_and_failed_transfers_cost_no_frame(trial):
    trial.open()
    trial.start()
    frames = []
    for fault, times in (("link_flips", 1), ("link_flips", 9),
                         ("link_failures", 1), ("link_failures", 2)):
        trial.board(link_fault_after=3, **{fault: times})
        frames += [trial.frame() for _ in range(5)]
    trial.board(link_fault_after=3, link_cut=1)
    trial("sleep 300")
    trial.board(link_cut=0)
    frames += [trial.frame() for _ in range(5)]
    repeats = trial.counter("repeated_blocks")
    restarts = trial.counter("restarts")
    trial.stop()
    trial.prove()
    yield

    assert sound_or_flagged(trial, frames) == 0
    assert count(repeats) >= 10 and count(restarts) == 0


@LINK
def test_a_stale_block_is_not_taken_for_the_next(trial):
    """Its CRC is right, and with a line to a block so is each mark."""
    limit = 2 * (FRAMING_WORDS + 1 + STRIP[2])
    rebind = f"cd {DRIVER}; echo {DEVICE} >unbind; echo {DEVICE} >bind"
    trial(f"shell modprobe vboard-link transfer_limit={limit}; {rebind}")
    trial.open()
    trial.set(trigger_mode=1)
    trial.start()
    trial.board(link_fault_after=4, link_stale_blocks=1)
    frames = []
    for _ in range(2):
        trial.set(software_trigger=1)
        frames.append(trial.frame())
        trial("sleep 500")
    left = trial("board link_stale_blocks")
    noticed = trial.counter("restarts"), trial.counter("repeated_blocks")
    trial("close")
    trial(f"shell rmmod vboard-link; {rebind}")
    trial.prove_afresh()
    yield

    sound_or_flagged(trial, frames)
    assert left.value == 0 and sum(map(count, noticed)) == 1


@LINK
def test_lost_and_spurious_interrupts(trial):
    trial.open()
    trial.start(2)
    trial.board(irq_lost=1)
    frames = [trial.frame() for _ in range(4)]
    trial.board(irq_lost=0)
    missed = trial.counter("missed_interrupts")
    trial.stop()

    # Only before a trigger is there nothing that the line could be asking for.
    trial.set(trigger_mode=1)
    trial.start()
    spurious = [trial.counter("spurious_interrupts")]
    trial.board(irq_spurious=40)
    trial("sleep 100")
    spurious.append(trial.counter("spurious_interrupts"))
    trial.board(irq_spurious=40)
    trial.set(software_trigger=1)
    trial.good()
    restarts = trial.counter("restarts")
    trial.stop()
    trial.set(trigger_mode=0)

    # With no buffer to fill, the frames are read and dropped.
    trial.start(1)
    before = trial.good()
    trial("sleep 100")
    trial.good()
    after = trial.good()
    yield

    assert sound_or_flagged(trial, frames) == 0
    assert count(missed) >= 1 and count(restarts) == 0
    assert count(spurious[1]) > count(spurious[0])
    assert after.sequence > before.sequence + 5


@LINK
def test_broken_streams_restart(trial):
    trial.board(allow_cut_pulses=1)
    trial.open()
    trial.start()
    cases = []
    for fault, flag, lasts in (
            ("short_lines", SHORT, 0), ("long_lines", LONG, 0),
            ("fpga_reset", SHORT, 5), ("clock_stopped", SHORT, 5)):
        trial.board(**{fault: 1})
        if lasts:
            trial("sleep", lasts)
            trial.board(**{fault: 0})
        cases.append((flag, [trial.frame() for _ in range(7)]))
    restarts = trial.counter("restarts")

    # A link that stays dead ends the stream, and a new one works.
    trial.board(link_cut=1)
    trial("sleep 3600")
    trial("frame", fails=errno.EIO)
    trial.board(link_cut=0)
    trial("close")
    trial.prove_afresh()
    yield

    for flag, frames in cases:
        assert sound_or_flagged(trial, frames) & flag
    assert count(restarts) >= len(cases)


@LINK
def test_unbind_and_sleep_in_mid_frame(trial):
    for failures in (0, 1):
        trial.open()
        trial.start()
        trial.good()
        trial.board(link_fault_after=3, link_failures=failures)
        trial("sleep 10")
        trial(f"write {DRIVER}/unbind {DEVICE}")
        trial("format", fails=errno.ENODEV)
        trial("touch")
        trial("close")
        trial(f"write {DRIVER}/bind {DEVICE}")
        trial.prove_afresh()

    trial.open()
    trial.start()
    trial.good()
    trial.unbind("spi")
    trial("close")
    trial.bind("spi")
    trial("shell rmmod ccdcap-capture-spi && modprobe ccdcap-capture-spi")

    trial("shell echo platform >/sys/power/pm_test; "
          "echo 1 >/sys/module/suspend/parameters/pm_test_delay")
    trial.open()
    trial.start()
    trial.good()
    trial("write /sys/power/state freeze")
    frames = [trial.frame() for _ in range(6)]
    yield

    assert sound_or_flagged(trial, frames) == 0
