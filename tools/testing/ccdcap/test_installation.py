# SPDX-License-Identifier: GPL-2.0
"""What make install leaves, and whether its help is complete."""
import re

import pytest

from programs import TOP, built, make, output

SOURCE = TOP / "tools/ccdcap"


def complete(*words):
    return output(
        "bash", "-c", 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
        '_ccdcap "$1"; echo "${COMPREPLY[@]}"', SOURCE / "completion.bash",
        built("ccdcap"), *words).split()


def test_install_and_uninstall(tmp_path):
    def installed():
        return {path.name for path in (tmp_path / "opt/x").rglob("*")
                if path.is_file()}

    built("ccdcap"), built("libgstccddevelop.so")
    where = f"DESTDIR={tmp_path}", "PREFIX=/opt/x"
    make("install", *where)
    assert installed() == {"ccdcap", "ccdcap.1", "libgstccddevelop.so"}
    assert output(tmp_path / "opt/x/bin/ccdcap", "--version")[:7] == "ccdcap "
    make("uninstall", *where)
    assert not installed()


@pytest.mark.parametrize("command", ["info", "snap", "live", "develop",
                                     "master", "calibrate", "measure",
                                     "tune"])
def test_every_option_is_in_the_manual_and_completes(command):
    manual = (SOURCE / "ccdcap.1").read_text().replace("\\-", "-")
    options = re.findall(r"^  ... (--[a-z-]+)",
                         output(built("ccdcap"), command, "-h"), re.MULTILINE)
    assert options and all(option in manual for option in options)
    assert set(complete(command, "--")) == {*options, "--help"}
    assert complete(command[:3]) == [command]


def test_values_complete():
    assert complete("snap", "--crop", "=", "e") == ["effective"]
    assert complete("measure", "sm") == ["smear"]
