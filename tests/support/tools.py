"""Programs from outside Python. A test that lacks one is skipped and named, but fails in CI."""

import os
from collections import Counter
from functools import cache

import pytest

from scripts.tools import TOOLS

_LACKING = "Not installed: "


def require(name):
    """The program's path, or for "compose" its command as a list.

    For "postgres" it is the server itself, and `initdb` and `pg_ctl` lie beside it.
    """
    if found := _find(name):
        return found
    tool = TOOLS[name]
    reason = f"{_LACKING}{tool.title}. To get it: sudo apt-get install {tool.packages[0]}"
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@cache
def _find(name):
    return TOOLS[name].find()


def name_what_was_lacking(reporter):
    reasons = (str(report.longrepr[-1]) for report in reporter.stats.get("skipped", ()))
    counts = Counter(reason.partition(_LACKING)[2] for reason in reasons if _LACKING in reason)
    if counts:
        reporter.section("skipped for want of a program", yellow=True, bold=True)
    for reason, count in sorted(counts.items()):
        reporter.line(f"{count} {'test needs' if count == 1 else 'tests need'} {reason}")
