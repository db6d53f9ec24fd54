import base64
import random
import zlib

import pytest

import happviz
from happviz.formats.scenarios.share_link import MARK, MOST_LETTERS, read_link, write_link
from happviz.formats.scenarios.toml import write_toml
from happviz.scenario.errors import HappvizError, LimitError


def packed(text):
    return MARK + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def test_a_link_holds_the_day_and_question_but_no_name_or_answer():
    asked = happviz.load("student", {"question": "Wie spät? <b>"})
    signed = happviz.load(asked, {"author": "A teacher", "answer": "The key"})
    assert read_link("http://127.0.0.1/studio/" + write_link(signed)) == asked


def test_too_large_a_day_is_refused_with_the_limit():
    noise = random.Random(0).randbytes(10_000).hex()
    with pytest.raises(LimitError, match=f"{MOST_LETTERS:,}.*Scenario file"):
        write_link(happviz.load("case_a", {"description": f"x{noise}"}))


@pytest.mark.parametrize("damage", [lambda link: link[:-9], lambda link: MARK, lambda link: MARK + "é!"])
def test_a_damaged_link_says_so(damage):
    with pytest.raises(HappvizError, match="damaged or cut short"):
        read_link(damage(write_link(happviz.load("case_a"))))


def test_a_link_reads_no_file_and_unpacks_only_so_far(tmp_path):
    (tmp_path / "roads.graphml").write_text("")
    day = write_toml(happviz.load("case_a"))
    with pytest.raises(HappvizError, match="only name a shipped sample"):
        read_link(packed(f"horizon = 9\nnetwork.file = '{tmp_path / 'roads.graphml'}'\nhouseholds = []"))
    with pytest.raises(HappvizError, match="damaged"):
        read_link(packed(day + " " * 600_000))
