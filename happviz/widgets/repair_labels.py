"""What a repair's button says."""

from typing import Any

from happviz.analysis.explain import EASING_WORDS
from happviz.analysis.limits import WINDOW_VERBS
from happviz.analysis.titles import input_title, title_of
from happviz.scenario.edit import locate, value_at
from happviz.scenario.model import Scenario
from happviz.scenario.result import Repair
from happviz.scenario.words import listing

_MOST_CHANGES = 3


def _change_words(scenario: Scenario, path: str, value: Any) -> str:
    """Such as "let lab begin by 11:15"."""
    name, _, key = path.rpartition(".")
    title = title_of(scenario, name)
    if key in WINDOW_VERBS:
        first_now = scenario.window(value_at(scenario, locate(scenario, path)))[0]
        is_earlier = scenario.clock.earliest(value[0]) < first_now
        return f"let {title} {WINDOW_VERBS[key]} {f'as early as {value[0]}' if is_earlier else f'by {value[1]}'}"
    return {
        "required": f"let {title} be skipped",
        "duration": f"shorten {title} to {value}",
        "home_by": f"let {title} be home by {value}",
        "horizon": f"end the day at {value}",
    }.get(key, f"set the {input_title(scenario, path)} to {value}")


def repair_label(scenario: Scenario, repair: Repair) -> str:
    """The repair's own words, or where it only eases a few limits, what it does to them."""
    if repair.words not in EASING_WORDS or len(repair.changes) > _MOST_CHANGES:
        return repair.words
    words = listing([_change_words(scenario, path, value) for path, value in repair.changes.items()])
    return words[0].upper() + words[1:]
