# SPDX-License-Identifier: GPL-2.0
"""Runs QEMU once, and judges what the guest and the model reported."""
import ctypes
import os
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import threading
from pathlib import Path
from typing import BinaryIO, Optional

from .cache import Failure
from .forward import Forwarder

KERNEL_TROUBLE = re.compile(
    r"WARNING:|BUG:|Oops|Kernel panic|Internal error|UBSAN:|INFO: "
    r"|DMA-API: .*(?:device driver|cacheline)|unreferenced object"
    r"|nobody cared|kmemleak: Kernel memory leak detector disabled")
EXIT_STATUS = re.compile(r"vboard: exit status (\d+)")
PR_SET_PDEATHSIG = 1


def _relay(pipe: int, target: BinaryIO) -> None:
    while block := os.read(pipe, 65536):
        try:
            target.write(block)
            target.flush()
        except BrokenPipeError:
            target = open(os.devnull, "wb")


def _die_with_parent() -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def run_qemu(command: list[str], env: dict[str, str], work: Path,
             interactive: bool, timeout: Optional[float],
             forwarder: Optional[Forwarder]) -> None:
    pipes = {"stdout": os.pipe(), "stderr": os.pipe()}
    ports = {name: f"/dev/fd/{pipe[1]}" for name, pipe in pipes.items()}
    passed = [pipe[1] for pipe in pipes.values()]
    command = [*command, "-device",
               f"virtio-serial-device,max_ports={5 if forwarder else 4}"]
    for name, path in {**ports, "out": "out.tar"}.items():
        command += ["-chardev", f"file,id={name},path={path},append=on",
                    "-device", f"virtserialport,chardev={name},name={name}"]
    if forwarder:
        passed.append(forwarder.guest_end.fileno())
        command += ["-chardev", f"socket,id=forward,fd={passed[-1]}",
                    "-device", "virtserialport,chardev=forward,name=forward"]
    console = "stdio,signal=off" if interactive else "null"
    command += ["-chardev", f"{console},id=console,logfile=console.log",
                "-serial", "chardev:console"]

    with (work / "qemu.log").open("wb") as log:
        qemu = subprocess.Popen(
            command, cwd=work, env=env, stderr=log,
            preexec_fn=_die_with_parent,
            stdin=None if interactive else subprocess.DEVNULL,
            pass_fds=passed)
    relays = []
    for name, (source, sink) in pipes.items():
        os.close(sink)
        relays.append(threading.Thread(
            target=_relay, args=(source, getattr(sys, name).buffer)))
        relays[-1].start()

    try:
        status = qemu.wait(timeout)
    except subprocess.TimeoutExpired:
        _show_trouble(work)
        raise Failure(f"timed out after {timeout:g} s") from None
    finally:
        # A stalled QEMU ignores SIGTERM.
        qemu.kill()
        qemu.wait()
        for relay in relays:
            relay.join()
    if status:
        said = (work / "qemu.log").read_text().strip().splitlines()
        raise Failure(said[0] if said else f"QEMU ended with status {status}")


def copy_out(work: Path, target: Path) -> None:
    if not (work / "out.tar").stat().st_size:
        return
    with tarfile.open(work / "out.tar") as archive:
        for member in archive:
            data = archive.extractfile(member) if member.isfile() else None
            if data and ".." not in Path(member.name).parts:
                path = target / member.name.lstrip("/")
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("wb") as file:
                    shutil.copyfileobj(data, file)


def _console(work: Path) -> str:
    return (work / "console.log").read_text(errors="replace")


def _show_trouble(work: Path) -> Optional[str]:
    """Print the kernel's log from its first complaint on, and return that."""
    lines = _console(work).splitlines()
    for number, line in enumerate(lines):
        if KERNEL_TROUBLE.search(line):
            print("\n".join(lines[number:][:120]), file=sys.stderr)
            return line
    return None


def verdict(work: Path) -> int:
    """The command's exit status, if nothing else went wrong."""
    trouble = _show_trouble(work)
    if trouble:
        raise Failure(f"the kernel complained: {trouble}")
    breaches = (work / "breaches.log").read_text().splitlines()
    if breaches:
        raise Failure(f"the CCD model saw a breach {breaches[0]}")
    status = EXIT_STATUS.search(_console(work))
    if not status:
        print(_console(work)[-4000:], file=sys.stderr)
        raise Failure("the guest stopped before its command did")
    return int(status[1])
