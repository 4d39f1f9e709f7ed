"""A pytest plugin that ends a run by saying what it skipped, and fails any skip in CI."""

import os
from collections import Counter

import pytest


def _reason(report):
    return report.longrepr[2].removeprefix("Skipped: ")


def _failed_if_skipped_in_ci(report):
    # pytest reports an expected failure as skipped too, though it has run.
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {_reason(report)}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _failed_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    """Treat a module that skips as a whole in the same way."""
    return _failed_if_skipped_in_ci((yield))


def pytest_terminal_summary(terminalreporter):
    reasons = Counter(map(_reason, terminalreporter.stats.get("skipped", [])))
    if reasons:
        terminalreporter.section("what was skipped")
    for reason, number in reasons.most_common():
        terminalreporter.line(f"{number} skipped: {reason}")
