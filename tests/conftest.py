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


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        missing("no Chromium on the PATH, and CHROMIUM is not set")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def address():
    with running_app() as (printed, _):
        yield printed


@pytest.fixture
def page(browser):
    """A page that fails its test on a script error, and reaches nothing but loopback."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(60_000)
    context.route(lambda url: url.startswith("http") and "//127.0.0.1" not in url, lambda route: route.abort())
    opened, errors = context.new_page(), []
    opened.on("pageerror", lambda error: errors.append(str(error)))
    yield opened
    context.close()
    assert errors == []
