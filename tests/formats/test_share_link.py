import base64
import quopri
import random
import textwrap
import zlib
from urllib.parse import quote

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
    with pytest.raises(LimitError, match=r"too large.*500 kB"):
        read_link(packed(day + " " * 600_000))
    with pytest.raises(LimitError, match=r"too large.*8,000"):
        read_link(packed(f"{day}# {random.Random(0).randbytes(10_000).hex()}"))


@pytest.mark.parametrize(
    "mail",
    [
        lambda link: link.replace("#", "%23"),
        lambda link: link.replace("=", "%3d").replace("-", "%2D"),
        lambda link: quote(quote(link, safe=""), safe=""),
        lambda link: f"https://checked.invalid/?url={quote(link, safe='')}&data=05%7C01&reserved=0",
        lambda link: f"https://checked.invalid/v3/__{link.replace('#', '*')}__;Iw!!abc$",
        lambda link: "\r\n> ".join(textwrap.wrap(link, 72)),
        lambda link: "%0A%20".join(textwrap.wrap(link, 72)),
        lambda link: "\u200b".join(textwrap.wrap(link, 72)),
        lambda link: quopri.encodestring(link.encode()).decode(),
        lambda link: f"See <{link}>. Regards",
        lambda link: f"{link}?utm_source=mail",
    ],
)
@pytest.mark.parametrize("name", ["a", "ab", "abc"])
def test_a_link_survives_mail_programs(mail, name):
    day = happviz.load("case_a", {"name": name})
    assert read_link(mail(f"https://class.invalid/studio/{write_link(day)}")) == day
