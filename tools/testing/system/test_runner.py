# SPDX-License-Identifier: GPL-2.0
"""The runner's own command line."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.board import RUN, TOP, boot
from runner import qemu

# One run of a checkout: builds a step, and holds it until its input closes
STEP = """
import sys
from pathlib import Path
from runner import cache
cache.TOP, cache.VARIANTS_KEPT = Path(sys.argv[1]), 2
print(cache.cached("step", "building", [sys.argv[2]], lambda step: None,
                   variant=sys.argv[2].startswith("variant")), flush=True)
sys.stdin.read()
"""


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
    (["--driver", TOP / "tools"], "not a copy of the drivers folder"),
    (["--gateware", TOP / "drivers"], "not a copy of tools/gateware"),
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


@pytest.mark.parametrize("system, works", [
    ("Debian GNU/Linux 12 (bookworm)", True),
    ("Debian GNU/Linux 13 (trixie)", True),
    ("Debian GNU/Linux 11 (bullseye)", False), ("Ubuntu 24.04.1 LTS", False)])
def test_other_systems(tmp_path, system, works):
    (tmp_path / "os-release").write_text(f'PRETTY_NAME="{system}"\n')
    done = run(RUN, "--help",
               env={**os.environ, "OS_RELEASE": str(tmp_path / "os-release")})
    if works:
        assert done.returncode == 0
    else:
        one_line(done, f"needs Debian 12 or 13, not {system}; run it in a")


@pytest.mark.parametrize("minor, text", [
    (2, "is 10.2, not 10.0"), (0, "has no qemu_add_machine_init")])
def test_a_qemu_that_does_not_fit(tmp_path, minor, text):
    (tmp_path / "qemu.c").write_text(f"""
        long long triple[] = {{ 10, {minor}, 0 }}, *version = triple;
        void *qmp_query_version(void *error) {{ return &version; }}
        int main(void) {{ return 0; }}""")
    run("gcc", "-rdynamic", "qemu.c", "-o", "qemu", cwd=tmp_path, check=True)
    one_line(run(*qemu.command()[:-1], tmp_path / "qemu"),
             f"the bridge does not fit this QEMU, which {text}")


def test_the_cache_has_a_bound(tmp_path):
    def start(checkout, source):
        (tmp_path / checkout).mkdir(exist_ok=True)
        process = subprocess.Popen(
            ["/usr/bin/python3", "-Bc", STEP, tmp_path / checkout, source],
            cwd=RUN.parent, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            env={"CCDCAP_CACHE": str(tmp_path / "cache")}, text=True)
        return process, Path(process.stdout.readline().strip())

    def build(checkout, source):
        process, folder = start(checkout, source)
        process.communicate()
        return folder

    def kept():
        return set((tmp_path / "cache").glob("step-*"))

    build("mine", "1")
    running, in_use = start("mine", "2")
    assert kept() == {in_use}
    third = build("mine", "3")
    assert kept() == {in_use, third}
    running.communicate()

    theirs = build("theirs", "4")
    assert kept() == {third, theirs}
    variants = [build("mine", f"variant {number}") for number in range(3)]
    assert kept() == {third, theirs, *variants[1:]}
    (tmp_path / "theirs").rmdir()
    last = build("mine", "5")
    assert kept() == {last, *variants[1:]}
    assert len(list((tmp_path / "cache").iterdir())) == 2 * len(kept())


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
