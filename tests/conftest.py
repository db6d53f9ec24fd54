import os
import re
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.browser import chromium, find_chromium, running_app
from happviz.web import downloads, pins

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
def web_runtime():
    """The browser's runtime is in the cache, so that building needs no network."""
    if not all(map(downloads.is_cached, pins.ALL)):
        missing("the browser's runtime is not fetched; build one live report first")


@pytest.fixture
def offline(browser):
    """A browser profile of its own that can reach only 127.0.0.1. Asking another host or a script error fails."""
    profile, problems = browser.new_context(viewport={"width": 1280, "height": 720}), []
    profile.set_default_timeout(120_000)
    outside = re.compile(r"(https?|wss?)://(?!127\.0\.0\.1:)")
    profile.on("request", lambda request: outside.match(request.url) and problems.append(request.url))
    profile.on("response", lambda response: response.status >= 400 and problems.append(response.url))
    profile.on("weberror", lambda event: problems.append(str(event.error)))
    yield profile
    profile.close()
    assert problems == []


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
