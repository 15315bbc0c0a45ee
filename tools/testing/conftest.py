# SPDX-License-Identifier: GPL-2.0
"""Fails a run that left a test out, and closes it with one plain line."""
import pytest

from runner import history

# The one excuse. A shallow clone or an unpacked archive has no releases in it.
NO_HISTORY = "this copy has no git history"


def reports(config, *outcomes):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    return [report for name in outcomes
            for report in reporter.stats.get(name, ())]


def reason(report):
    if hasattr(report, "wasxfail"):
        return "expected to fail"
    return report.longrepr[2].removeprefix("Skipped: ")


def left_out(config):
    return [reason(report)
            for report in reports(config, "skipped", "xfailed", "xpassed")]


def pytest_runtest_setup(item):
    if item.get_closest_marker("history") and not history.has_releases():
        pytest.skip(NO_HISTORY)


def pytest_sessionfinish(session):
    if hasattr(session.config, "workerinput") or session.exitstatus:
        return
    if set(left_out(session.config)) - {NO_HISTORY}:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_unconfigure(config):
    if (hasattr(config, "workerinput")
            or not config.pluginmanager.has_plugin("terminalreporter")):
        return

    reasons = left_out(config)
    print(f"{len(reports(config, 'passed'))} passed",
          f"{len(reports(config, 'failed', 'error'))} failed",
          *(f"{reasons.count(why)} skipped ({why})"
            for why in sorted(set(reasons))), sep=", ")
