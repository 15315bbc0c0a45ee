# SPDX-License-Identifier: GPL-2.0
"""The Makefile's pytest runs every test, whatever else the host has."""
import os
import shutil
import subprocess

import pytest

from harness.board import TOP

# As the plugin that comes with python3-astropy does
PLUGIN = """
import pytest
def pytest_runtest_setup(item):
    if "slow" in item.keywords:
        pytest.skip("need --run-slow")
"""


@pytest.fixture
def suite(tmp_path):
    """Runs one more test beside a sound one, in a copy without history."""
    testing = tmp_path / "tools/testing"
    shutil.copytree(TOP / "tools/testing/vboard/runner",
                    testing / "vboard/runner")
    for name in "conftest.py", "pytest.ini":
        shutil.copy(TOP / "tools/testing" / name, testing)
    (testing / "test_sound.py").write_text("def test(): pass\n")

    site = tmp_path / "site"
    (site / "foreign-1.dist-info").mkdir(parents=True)
    (site / "foreign-1.dist-info/METADATA").write_text("Name: foreign\n")
    (site / "foreign-1.dist-info/entry_points.txt").write_text(
        "[pytest11]\nforeign = foreign\n")
    (site / "foreign.py").write_text(PLUGIN)

    def run(line, command="$(PYTEST)"):
        (testing / "test_other.py").write_text(
            f"import pytest\n{line}\ndef test(): assert False\n")
        done = subprocess.run(
            ["make", "-s", "-f", TOP / "Makefile", "-I", TOP,
             f"--eval=run:; {command}", "run"], cwd=tmp_path, text=True,
            env={"PATH": os.environ["PATH"], "PYTHONPATH": str(site)},
            capture_output=True)
        return done.returncode == 0, done.stdout.splitlines()[-1]

    return run


def test_a_foreign_plugin_is_not_loaded(suite):
    assert suite("@pytest.mark.slow") == (False, "1 passed, 1 failed")


def test_a_foreign_plugin_fails_a_plain_pytest(suite):
    assert suite("@pytest.mark.slow", "$(PYTHON) -m pytest tools/testing") == (
        False, "1 passed, 0 failed, 1 skipped (need --run-slow)")


@pytest.mark.parametrize("line, passes, reason", [
    ("pytest.skip('absent', allow_module_level=True)", False, "absent"),
    ("@pytest.mark.xfail", False, "expected to fail"),
    ("@pytest.mark.history", True, "this copy has no git history")],
    ids=["module", "xfail", "history"])
def test_only_missing_history_excuses_a_test(suite, line, passes, reason):
    assert suite(line) == (passes, f"1 passed, 0 failed, 1 skipped ({reason})")
