# SPDX-License-Identifier: GPL-2.0
"""The two ways to a board: a clone with make, and the Debian packages."""
import re
import shutil

import pytest

from releasing import (MODULES, VERSION, check_capture, files_below,
                       modules_below, refusal, run)
from runner import stock
from runner.cache import TOP

KERNEL = "6.12"


def clone(folder):
    """Holds what is committed, and nothing else of this checkout."""
    run("git", "clone", "-q", TOP.as_uri(), folder / "clone")
    return folder / "clone"


def check_tools(prefix, folder):
    assert VERSION in run(prefix / "bin/ccdcap", "--version")
    assert any(prefix.glob("lib/*/gstreamer-1.0/libgstccddevelop.so"))
    (folder / "user.c").write_text(
        "#include <linux/ccdcap.h>\nstruct ccdcap_metadata metadata;\n")
    run("gcc", "-fsyntax-only", f"-I{prefix}/include", folder / "user.c")

    overlays = prefix / "share/ccdcap/overlays"
    run(overlays / "build", "kria-k26", "i2c", "icx406aqf", folder / "own")
    assert ((folder / "own").read_bytes()
            == (overlays / "ccdcap-kria-k26-i2c-icx406aqf.dtbo").read_bytes())
    run(overlays / "build", "--pi-os", folder / "pi")
    assert ((folder / "pi").read_bytes()
            == (overlays / "ccdcap.dtbo").read_bytes())
    assert "usage" in run(overlays / "install-pi", "--help")


def test_make_without_headers(tmp_path):
    assert f"no kernel headers in {tmp_path}" in refusal("make",
                                                         f"KDIR={tmp_path}")


@pytest.mark.slow
def test_clone(tmp_path):
    source, root = clone(tmp_path), tmp_path / "staged root"
    kdir = stock.headers(KERNEL)
    make = ("make", f"KDIR={kdir}", f"DESTDIR={root}", "PREFIX=/opt/ccd")

    run(*make, cwd=source)
    assert modules_below(source) == MODULES
    assert not (source / "build").exists()
    assert run("git", "status", "--short", cwd=source) == ""

    run(*make, "install", cwd=source)
    modules = f"lib/modules/{stock.release(kdir)}/"
    assert all(name.startswith((modules, "opt/ccd/"))
               for name in files_below(root))
    check_tools(root / "opt/ccd", tmp_path)
    check_capture(tmp_path, stock.release(kdir), "--kernel", KERNEL,
                  "--modules", root / modules)

    run(*make, "uninstall", cwd=source)
    assert files_below(root) == set()
    run(*make, "clean", cwd=source)
    assert run("git", "status", "--short", "--ignored", cwd=source) == ""


@pytest.mark.slow
def test_debian_packages(tmp_path):
    source, root = clone(tmp_path), tmp_path / "root"
    run("make", "deb", cwd=source)
    changes, = source.glob("build/deb/*.changes")
    assert re.findall(r"^[EWI]: .*", run("lintian", "--display-info", changes),
                      re.M) == []
    for name in ("dkms", "tools"):
        package, = source.glob(f"build/deb/ccdcap-{name}_*.deb")
        run("dpkg-deb", "-x", package, root)
    shutil.rmtree(source)
    check_tools(root / "usr", tmp_path)

    kdir = stock.headers(KERNEL)
    release = stock.release(kdir)
    for folder in ("dkms", f"lib/modules/{release}", "bin"):
        (root / folder).mkdir(parents=True)
    (root / "bin/strip").symlink_to(shutil.which("aarch64-linux-gnu-strip"))

    def dkms(action):
        return run("fakeroot", "/usr/sbin/dkms", action, f"ccdcap/{VERSION}",
                   "-k", f"{release}/aarch64", "--kernelsourcedir", kdir,
                   "--sourcetree", root / "usr/src", "-j", 1, "--no-depmod",
                   "--dkmstree", root / "dkms",
                   "--installtree", root / "lib/modules",
                   PATH=f"{root}/bin:/usr/sbin:/usr/bin:/sbin:/bin")

    for action in ("add", "build", "install"):
        dkms(action)
    assert "installed" in dkms("status")
    assert modules_below(root / "lib/modules") == MODULES
    check_capture(tmp_path, release, "--kernel", KERNEL,
                  "--modules", root / "lib/modules")

    dkms("remove")
    assert modules_below(root) == []
    assert dkms("status") == ""
