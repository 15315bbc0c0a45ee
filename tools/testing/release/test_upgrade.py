# SPDX-License-Identifier: GPL-2.0
"""apt takes a system from the last release's packages to today's."""
import shutil
from pathlib import Path

import pytest

from releasing import (MODULES, VERSION, check_capture, files_below,
                       modules_below, run)
from runner import debian, stock
from runner.cache import JOBS, TOP, cached, compiler_cache, files_in
from runner.history import SECOND_RELEASE, release

pytestmark = pytest.mark.history

KERNEL = "6.12"
OLD_VERSION = "0.1.0"
PACKAGES = ("ccdcap-dkms", "ccdcap-indi", "ccdcap-tools")
# What apt, dpkg and DKMS use of the host. The loader finds the libraries.
BORROWED = ("usr/bin", "usr/sbin", "usr/lib/apt", "usr/lib/dkms",
            "usr/share/dpkg")
FOLDERS = ("etc/apt/apt.conf.d", "etc/apt/preferences.d", "tmp", "usr/src",
           "usr/lib/modules", "var/cache/apt/archives/partial", "var/log/apt",
           "var/lib/apt/lists", "var/lib/dkms", "var/lib/dpkg/info")
# The kernel's headers and their compiler cannot be moved into the root.
MAKE_OUTSIDE = """#!/bin/bash
words=("${@/#M=/M=$FAKECHROOT_BASE_ORIG}")
unset LD_PRELOAD
exec make "${words[@]/#\\//$FAKECHROOT_BASE_ORIG/}"
"""


def packages(name, top):
    def build(step):
        debian.install("deb")
        step.run(top / "tools/packaging/build-deb", step.folder,
                 env={**compiler_cache(step.folder), "DEB_BUILD_OPTIONS":
                      f"noopt noautodbgsym parallel={JOBS[2:]}",
                      # Debugging information has the folder's name in it.
                      "DEB_CFLAGS_SET": "-O0", "DEB_CXXFLAGS_SET": "-O0"})
        shutil.rmtree(step.folder / "ccdcap")

    sources = files_in(*(top / place for place in (
        "Kbuild", "dkms.conf", "drivers", "dt-bindings", "tools/ccdcap",
        "tools/packaging")))
    return sorted(cached(f"packages-{name}", f"building the packages ({name})",
                         sources, build).glob("*.deb"))


class System:
    """A root for fakechroot, which needs no privileges and no mounts."""

    def __init__(self, root, kdir=None):
        self.root = root
        for folder in FOLDERS:
            (root / folder).mkdir(parents=True)
        for name in ("bin", "sbin", "lib"):
            (root / name).symlink_to(f"usr/{name}")
        for place in BORROWED:
            for path in Path("/", place).rglob("*"):
                if path.is_file() and "ccdcap" not in path.name:
                    self.link(path, path)

        # One package stands for all that the host has, and INDI's server.
        provided = ["indi-bin"] + [line[3:] for line in run(
            "dpkg-query", "-W", "-f",
            "${db:Status-Abbrev}${Package} (= ${Version})\n").splitlines()
            if line.startswith("ii") and "ccdcap" not in line]
        (root / "var/lib/dpkg/info/host.list").touch()
        (root / "var/lib/dpkg/status").write_text(
            "Package: host\nStatus: install ok installed\nVersion: 1\n"
            "Architecture: all\nMaintainer: none\nDescription: the host\n"
            f"Provides: {', '.join(provided)}\n")

        if kdir:
            (root / "make").write_text(MAKE_OUTSIDE)
            (root / "make").chmod(0o755)
            self.link(f"/usr/lib/modules/{stock.release(kdir)}/build", kdir)
            self.link("/usr/bin/strip",
                      shutil.which("aarch64-linux-gnu-strip"))

    def link(self, name, target):
        link = self.root / Path(name).relative_to("/")
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(Path(target).resolve())

    def __call__(self, shell):
        # If fakechroot did not take effect, apt must not change the host.
        guard = "test -e /var/lib/dpkg/info/host.list"
        return run("fakechroot", "fakeroot", "/usr/sbin/chroot", self.root,
                   "sh", "-ec", f"{guard}; {shell}", TMPDIR="/tmp", LC_ALL="C",
                   PATH="/usr/sbin:/usr/bin:/sbin:/bin",
                   FAKECHROOT_CMD_SUBST=f"/usr/bin/make={self.root}/make")

    def dkms_status(self):
        return self("dkms status 2>/tmp/warnings")

    def apt(self, *words):
        return self("apt-get -y -o APT::Sandbox::User=root "
                    f"-o Dpkg::Use-Pty=0 {' '.join(words)}")

    def install(self, files):
        for path in files:
            shutil.copy(path, self.root / "tmp")
        return self.apt("install", *(f"/tmp/{path.name}" for path in files))


def upgraded(system, state):
    """state is what DKMS says after the module's name and version."""
    system.install(packages(SECOND_RELEASE, release(SECOND_RELEASE)))
    assert system.dkms_status() == f"ccdcap/{OLD_VERSION}{state}\n"

    said = system.install(packages("today", TOP))
    for name in PACKAGES:
        assert f"Unpacking {name} ({VERSION}) over ({OLD_VERSION})" in said
    assert "3 upgraded, 0 newly installed, 0 to remove" in said
    assert system.dkms_status() == f"ccdcap/{VERSION}{state}\n"
    assert [name for name in files_below(system.root)
            if OLD_VERSION in name and name.startswith(
                ("usr/src/ccdcap", "var/lib/dkms"))] == []


def check_purge(system):
    system.apt("purge", *PACKAGES)
    assert system.dkms_status() == ""
    assert [name for name in files_below(system.root)
            if "ccd" in name and not name.startswith("tmp/")] == []


def test_upgrade(tmp_path):
    system = System(tmp_path)
    upgraded(system, ": added")

    usr = tmp_path / "usr"
    assert run(usr / "bin/ccdcap", "--version") == f"ccdcap {VERSION}\n"
    plugin, = usr.glob("lib/*/gstreamer-1.0/libgstccddevelop.so")
    for program in (plugin, usr / "bin/indi_ccdcap"):
        assert f"\0{VERSION}\0".encode() in program.read_bytes()
    assert (f"<version>{VERSION.rpartition('.')[0]}</version>"
            in (usr / "share/indi/indi_ccdcap.xml").read_text())
    check_purge(system)


@pytest.mark.slow
def test_upgrade_replaces_the_modules(tmp_path):
    kdir = stock.headers(KERNEL)
    kernel, system = stock.release(kdir), System(tmp_path / "root", kdir)
    upgraded(system, f", {kernel}, {run('uname', '-m').strip()}: installed")

    modules = system.root / "usr/lib/modules" / kernel / "updates"
    assert modules_below(modules) == MODULES
    check_capture(tmp_path, kernel, "--kernel", KERNEL, "--modules", modules)
    check_purge(system)
