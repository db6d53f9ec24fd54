import re

import pytest

from happviz.web import contents, pins
from happviz.web.licences import licences_text

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("web_runtime")]


def test_each_package_comes_with_its_licence():
    text = licences_text((*pins.CORE_LIBRARIES, *pins.NOTEBOOK_LIBRARIES))
    _, *parts = re.split(r"(?m)^==== (\S+).* ====$", text)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    assert set(sections) == {"plotly.js", *(pin.name for pin in pins.ALL)}
    assert [name for name, words in sections.items() if len(words) < 400] == []
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in sections["typing_extensions"]


def test_a_live_report_has_no_program_for_another_platform_and_no_sample_that_cannot_open():
    paths = [path for files in contents.live_contents().values() for path in files]
    assert [path for path in paths if path.endswith((".so", ".exe", "/cbc")) and "wasm32" not in path] == []
    samples = {path.rpartition("/")[2] for path in paths if "/sample_data/" in path}
    assert "school_run.toml" in samples
    assert "city.toml" not in samples
