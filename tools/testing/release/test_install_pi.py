# SPDX-License-Identifier: GPL-2.0
"""install-pi, on a folder that stands for a Raspberry Pi's boot partition."""
import shutil

import pytest

from releasing import attempt, refusal, run
from runner.cache import TOP

OVERLAYS = TOP / "dt-bindings/overlays"
INSTALL = OVERLAYS / "install-pi"
CONFIG = b"# mine\r\n[all]\r\ndtoverlay=ccdcap,sensor=icx429akl\r\n"
FRAGMENT = "/* Mine */\n&timing0 {\n\tccdcap,first-row = <%d>;\n};\n"


@pytest.fixture
def boot(tmp_path):
    """With the plain overlay, and a tree that has the labels which it needs"""
    folder = tmp_path / "boot partition"
    (folder / "overlays").mkdir(parents=True)
    (folder / "config.txt").write_bytes(CONFIG)
    overlay = folder / "overlays/ccdcap.dtbo"
    run("dtc", "-@", "-o", overlay, OVERLAYS / "ccdcap-overlay.dts")
    nodes = "".join(f"{label}: {label} {{ }};" for label
                    in run("fdtget", "-p", overlay, "/__fixups__").split())
    (tmp_path / "pi.dts").write_text(f"/dts-v1/; / {{ {nodes} }};")
    run("dtc", "-q", "-@", "-o", folder / "pi.dtb", tmp_path / "pi.dts")
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*")
            if path.is_file()}


def timing_property(boot, name):
    """As the kernel would see it"""
    tree = boot.parent / "booted.dtb"
    run("fdtoverlay", "-i", boot / "pi.dtb", "-o", tree,
        boot / "overlays/ccdcap.dtbo")
    node = run("fdtget", tree, "/__symbols__", "timing0").strip()
    return run("fdtget", "-d", "none", tree, node, f"ccdcap,{name}").strip()


def install(boot, *texts):
    paths = [boot.parent / f"part {n}.dtsi" for n in range(len(texts))]
    for path, text in zip(paths, texts):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return attempt(INSTALL, "--boot", boot, *(path.name for path in paths),
                   cwd=boot.parent)


def test_install_repeat_and_undo(boot):
    plain = (boot / "overlays/ccdcap.dtbo").read_bytes()
    assert "Restart" in install(boot, FRAGMENT % 14).stdout
    assert timing_property(boot, "first-row") == "14"

    for _ in range(2):
        done = install(boot, FRAGMENT % 16,
                       "&timing0 { ccdcap,inverted-pins = <CCDCAP_PIN_H>; };")
        assert (done.returncode, done.stdout.count("\n")) == (0, 1)
    assert timing_property(boot, "first-row") == "16"
    assert timing_property(boot, "inverted-pins") == "8"

    run(INSTALL, "--boot", boot, "--undo")
    assert timing_property(boot, "first-row") == "14"
    assert timing_property(boot, "inverted-pins") == "none"
    assert "no earlier overlay" in refusal(INSTALL, "--boot", boot, "--undo")

    run(INSTALL, "--boot", boot, "--plain")
    assert (boot / "overlays/ccdcap.dtbo").read_bytes() == plain
    assert (boot / "config.txt").read_bytes() == CONFIG


def test_a_fragment_saved_on_windows(boot):
    text = (FRAGMENT % 14).replace("\n", "\r\n").rstrip()
    assert install(boot, text.encode("utf-8-sig")).returncode == 0
    assert timing_property(boot, "first-row") == "14"


def test_says_when_nothing_loads_the_overlay(boot):
    (boot / "config.txt").write_text("#dtoverlay=ccdcap\ndtoverlay=ccdcap2\n")
    shutil.rmtree(boot / "overlays")
    (boot / "overlays").mkdir()
    assert "does not load it" in install(boot, FRAGMENT % 14).stdout
    assert timing_property(boot, "first-row") == "14"


@pytest.mark.parametrize("text, reason", [
    ((FRAGMENT % 14)[:-8], "syntax error"),
    ((FRAGMENT % 14).replace("timing0", "timing"), "no node has the label"),
    ((FRAGMENT % 14).encode("utf-16"), "save it as UTF-8"),
    ("ccdcap,first-row = <14>;\n", "between '&timing0 {'"),
    ("", "is empty")], ids=["cut", "label", "utf-16", "bare", "empty"])
def test_a_bad_fragment_changes_nothing(boot, text, reason):
    before = contents(boot)
    done = install(boot, text)
    assert done.returncode == 1 and reason in done.stdout
    assert contents(boot) == before


def test_a_full_partition_changes_nothing(boot):
    before = contents(boot)
    (boot / "overlays/ccdcap.dtbo.new").symlink_to("/dev/full")
    done = install(boot, FRAGMENT % 14)
    assert done.returncode == 1 and "is unchanged" in done.stdout
    assert contents(boot) == before


@pytest.mark.parametrize("words, reason", [
    ([], "usage"), (["--undo", "more"], "usage"), (["--all"], "usage"),
    (["none.dtsi"], "none.dtsi is not a file")])
def test_bad_arguments(boot, words, reason):
    assert reason in refusal(INSTALL, "--boot", boot, *words)


def test_another_folder_is_refused(tmp_path):
    assert "not a Raspberry Pi's boot partition" in refusal(
        INSTALL, "--boot", tmp_path, "--plain")
    assert not any(tmp_path.iterdir())
