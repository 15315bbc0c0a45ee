# SPDX-License-Identifier: GPL-2.0
"""The runner's own command line."""
import os
import shutil
import subprocess

import pytest

from harness.board import RUN, TOP, boot


def run(*words, **more):
    return subprocess.run(words, capture_output=True, text=True, **more)


def one_line(done, text):
    assert done.returncode and not done.stdout
    assert len(done.stderr.splitlines()) == 1 and text in done.stderr, done


@pytest.mark.parametrize("words, text", [
    (["--sensor", "icx000"], "unknown sensor icx000"),
    (["--scene", "absent.png"], "cannot read the scene absent.png"),
    (["--scene", TOP / "LICENSE"], "not a whole PNG"),
    (["--bus", "usb"], "invalid choice"),
    (["--set", "colour=blue"], "no such setting"),
])
def test_bad_option(words, text):
    one_line(run(RUN, "--no-tools", *words, "--", "true"), text)


def test_truncated_scene(tmp_path):
    (tmp_path / "cut.pgm").write_bytes(b"P5 752 582 65535\n" + bytes(1000))
    one_line(run(RUN, "--scene", tmp_path / "cut.pgm", "--", "true"),
             "cut.pgm")


def test_missing_tool(tmp_path):
    for tool in "dirname dpkg-query sed cat grep sort xargs echo make".split():
        os.symlink(shutil.which(tool), tmp_path / tool)
    one_line(run(RUN, "--", "true", env={**os.environ, "PATH": str(tmp_path)}),
             "cpp is missing")


def test_output_status_and_trace(tmp_path):
    done = boot(tmp_path, """v4l2-ctl --stream-mmap --stream-count=1 --silent
        echo "it's out"; echo error >&2; mkdir a; echo kept >a/b
        sleep 1000 & exit 7""", "--vcd", tmp_path / "pins.vcd",
                sensor="icx076ak", check=False)
    assert (done.status, done.stdout) == (7, "it's out\n")
    assert done.stderr.endswith("error\n")
    assert (done.out / "a/b").read_text() == "kept\n"
    trace = (tmp_path / "pins.vcd").read_text()
    assert "$var wire 1 E XSG1A $end" in trace
    assert trace.count("\n0E\n") == len(done.events("gates", 0)) >= 2


@pytest.mark.parametrize("shell, text", [
    ("echo '<4>WARNING: made up' >/dev/kmsg", "the kernel complained"),
    ("while :; do :; done", "timed out")])
def test_trouble_fails_the_run(tmp_path, shell, text):
    done = boot(tmp_path, shell, check=False,
                timeout=5 if "while" in shell else 400)
    assert done.status == 125 and text in done.stderr
