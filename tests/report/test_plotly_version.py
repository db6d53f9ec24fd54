"""report/plotly_script.py reads plotly's minified code, so a new plotly.js must not pass unnoticed."""

import re

import pytest

from happviz.report.plotly_script import KINDS, KNOWN_VERSIONS, plotly_js, version_of, whole_plotly


def numbers(version):
    return [int(number) for number in re.findall(r"\d+", version)]


def test_the_installed_plotly_is_cut_down_to_the_kinds_that_are_drawn():
    version = version_of(whole_plotly())
    if numbers(version) < max(map(numbers, KNOWN_VERSIONS)) and version not in KNOWN_VERSIONS:
        pytest.skip(f"the older plotly.js {version} is served whole")
    assert version in KNOWN_VERSIONS, "Add it to KNOWN_VERSIONS, and run tests/browser/test_plotly_script.py."
    assert set(re.findall(r'moduleType:"trace",name:"(\w+)"', plotly_js())) == set(KINDS)
    assert len(plotly_js()) < len(whole_plotly()) / 2
