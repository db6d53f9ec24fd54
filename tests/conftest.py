import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.browser import chromium, find_chromium, running_app

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def missing(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def outside():
    """The folder of public data that the project may not hold."""
    folder = Path(os.environ.get("HAPPVIZ_DATA", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        missing(f"the public data is not in {folder}; see docs/performance.md")
    return folder


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        missing("no Chromium on the PATH, and CHROMIUM is not set")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def address():
    with running_app() as (printed, _):
        yield printed


@pytest.fixture(scope="session")
def context(browser):
    """One for all tests, so that marimo's scripts are fetched and compiled once."""
    shared = browser.new_context(viewport={"width": 1280, "height": 720})
    shared.set_default_timeout(60_000)
    return shared


@pytest.fixture
def page(context, address):
    """A page with no stored work, which fails its test on a script error."""
    context.set_offline(False)
    opened, errors = context.new_page(), []
    opened.goto(address)
    opened.evaluate("localStorage.clear()")
    opened.on("pageerror", lambda error: errors.append(str(error)))
    yield opened
    opened.close()
    assert errors == []
