import gc
import importlib
import os
import pkgutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import bioxmlio
from tests.helpers import SHARED, THOROUGHNESS

LARGE_FILE = 100_000
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=12 * THOROUGHNESS,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """Where the corpus and the peers must be present, a skip is a failure."""
    report = (yield).get_result()
    if report.skipped and os.environ.get("BIOXMLIO_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"a skip is a failure here: {report.longrepr}"


def _has_large_file(item):
    values = item.callspec.params.values() if hasattr(item, "callspec") else ()
    real = [one for one in values if isinstance(one, Path) and one.is_relative_to(SHARED)]
    return any(one.is_file() and one.stat().st_size > LARGE_FILE for one in real)


def pytest_collection_modifyitems(config, items):
    """A test that takes smaller real files too leaves the largest to a thorough run."""
    large = set() if THOROUGHNESS > 1 else set(filter(_has_large_file, items))
    with_smaller = {item.function for item in items if item not in large}
    left = {item for item in large if item.function in with_smaller}
    config.hook.pytest_deselected(items=list(left))
    items[:] = [item for item in items if item not in left]


def pytest_collection_finish():
    # Hypothesis takes constants from the modules that are loaded, so its examples would
    # otherwise depend on which tests a worker has run before.
    for module in pkgutil.walk_packages(bioxmlio.__path__, "bioxmlio."):
        importlib.import_module(module.name)
    # The collector would look through all the tests again and again.
    gc.freeze()
