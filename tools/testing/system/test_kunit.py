# SPDX-License-Identifier: GPL-2.0
"""The KUnit suites."""
import re

from harness.board import boot


def test_kunit(tmp_path):
    run = boot(tmp_path,
               "modprobe kunit enable=1; modprobe ccdcap-kunit; dmesg")
    assert "not ok" not in run.stdout, "\n".join(
        line for line in run.stdout.splitlines() if " ok " not in line
        or "not ok" in line)[-6000:]
    suites = re.findall(r"# (ccdcap-\w+): pass:(\d+) fail:0 skip:0",
                        run.stdout)
    assert sorted(suites) == [
        ("ccdcap-afe", "3"), ("ccdcap-description", "2"),
        ("ccdcap-fitting", "5"), ("ccdcap-head", "3"), ("ccdcap-timing", "12")]
