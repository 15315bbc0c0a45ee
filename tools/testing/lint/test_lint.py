# SPDX-License-Identifier: GPL-2.0
"""Linters, type checkers and the manual. Verilog has its own, in gateware/."""
import re
import shutil
import subprocess

from harness.board import TOP
from runner import kernel

# These ask for kernel helpers that user space lacks, or object to the names of
# other projects' interfaces.
USER_SPACE = ("PREFER_KERNEL_TYPES,BIT_MACRO,PREFER_DEFINED_ATTRIBUTE_MACRO,"
              "ARRAY_SIZE,STRCPY,STRNCPY,PREFER_FALLTHROUGH,CAMELCASE")
FAULTS = "tools/testing/vboard/faults"


def tracked(*patterns):
    """Without git, so that it works in an unpacked archive too."""
    return sorted(
        str(path.relative_to(TOP)) for pattern in patterns
        for top in TOP.iterdir() if top.name not in (".git", "build", "out")
        for path in top.rglob(pattern) if not path.name.endswith(".mod.c"))


def scripts():
    return [name for name in tracked("*") if (TOP / name).is_file()
            and (TOP / name).read_bytes().startswith(
                (b"#!/bin/sh", b"#!/bin/bash", b"#!/bin/busybox sh"))]


def clean(*command, cwd=TOP):
    done = subprocess.run([str(word) for word in command], cwd=cwd, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert (done.returncode, done.stdout) == (0, ""), done.stdout[-8000:]


def checkpatch(files, *options):
    assert files
    clean(kernel.source() / "scripts/checkpatch.pl", "--strict", "--no-tree",
          "--terse", "--no-summary", "--quiet", "--show-types", *options, "-f",
          *files)


def test_checkpatch_kernel_code():
    checkpatch([name for name in tracked("*.[ch]", "Kconfig")
                if name.startswith("drivers/")], "--max-line-length=80")


def test_checkpatch_tools():
    checkpatch([name for name in tracked("*.[ch]")
                if not name.startswith("drivers/")], "--ignore", USER_SPACE)


def test_warnings_sparse_and_kernel_doc(tmp_path):
    shutil.copytree(TOP / "drivers", tmp_path / "drivers",
                    ignore=shutil.ignore_patterns("*.o", ".*"))
    shutil.copytree(TOP / FAULTS, tmp_path / "faults")
    (tmp_path / "Kbuild").write_text((TOP / "Kbuild").read_text()
                                     + "obj-m += faults/\n")
    clean("env", "-u", "MAKEFLAGS", "make", "-s", "-C",
          kernel.built(False).headers, f"M={tmp_path}", *kernel.CROSS, "W=1",
          "C=1", "CONFIG_VIDEO_CCDCAP_KUNIT_TEST=m", "modules")
    clean(kernel.source() / "scripts/kernel-doc", "-none",
          *(name for name in tracked("*.h") if name.startswith("drivers/")))


def test_shellcheck():
    assert ".ci/run" in scripts()
    clean("shellcheck", *scripts())


def test_flake8():
    clean("/usr/bin/python3", "-m", "flake8", *tracked("*.py"))


def test_mypy(tmp_path):
    sources = [name for name in tracked("*.py") if not name.split("/")[-1]
               .startswith(("test_", "conftest"))]
    clean("/usr/bin/python3", "-m", "mypy", "--no-error-summary",
          "--disallow-untyped-defs", "--ignore-missing-imports",
          f"--cache-dir={tmp_path}", *sources)


def test_manual_builds(tmp_path):
    clean("/usr/bin/python3", "-m", "sphinx", "-q", "-W", "Documentation",
          tmp_path)


def test_library_folders_call_downwards():
    layers = ["camera", "formats", "calibration", "develop", "colour", "frame",
              "base"]
    library = TOP / "tools/ccdcap/lib"
    assert {path.name for path in library.iterdir()} == set(layers)
    for path in library.glob("*/*.[ch]"):
        used = re.findall(r'#include "(\w+)/', path.read_text())
        assert set(used) <= set(layers[layers.index(path.parent.name):]), path
