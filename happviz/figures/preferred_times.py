"""Preferred times on the timeline: their marks, and how far each activity begins from its own."""

from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures.view import View
from happviz.scenario.episodes import Episode

_RISE = 0.25  # of a mark above the middle of its row, in rows


class PreferredTime(NamedTuple):
    """One person's episode at an activity, and the first and last step at which it is preferred to begin."""

    doing: Episode
    first: int
    last: int

    @property
    def nearest(self) -> int:
        """The preferred step that is nearest to the actual beginning."""
        return min(max(self.doing.start, self.first), self.last)

    def words(self, view: View) -> str:
        """Such as "work is preferred at 9:00, and begins 10 min early"."""
        clock, off_by = view.clock, self.doing.start - self.nearest
        when = (
            f"at {clock.time(self.first)}"
            if self.first == self.last
            else f"from {clock.window((self.first, self.last))}"
        )
        how = f"{clock.span(abs(off_by))} {'late' if off_by > 0 else 'early'}" if off_by else "on time"
        return t.safe(f"{view.titles[str(self.doing.activity)]} is preferred {when}, and begins {how}")


def preferred_times(view: View) -> list[PreferredTime]:
    """One for each person at each activity that is performed and has a preferred time."""
    windows = {activity.name: activity.prefer for activity in view.household.activities if activity.prefer}
    return [
        PreferredTime(episode, *windows[str(episode.activity)])
        for day in view.episodes.values()
        for episode in day
        if episode.kind == "does" and episode.activity in windows
    ]


def preferred_marks(view: View, rows: dict[str, int], first: int, last: int) -> list[t.Spec]:
    """A pointer at each preferred time, or two joined ones for a window, and a dotted line to the actual beginning.

    `rows` gives each person's row. Nothing is drawn outside the steps `first` to `last`.
    """
    spans, misses, pointers, hover = [], [], [], []
    for each in preferred_times(view):
        y = rows[each.doing.person] - _RISE
        opens, closes, nearest = (min(max(step, first), last) for step in (each.first, each.last, each.nearest))
        spans.append([(opens, y), (closes, y)])
        misses.append([(each.doing.start, y), (nearest, y)])
        for step in dict.fromkeys((each.first, each.last)):
            if first <= step <= last:
                pointers.append((step, y))
                hover.append(each.words(view))
    if not spans:
        return []
    marks = t.dots(pointers, hover, symbol="triangle-down", size=11, color="white", line={"color": t.INK, "width": 1.5})
    return [t.lines(spans, t.GOLD, 3), t.lines(misses, t.GOLD, 2, "dot"), marks]
