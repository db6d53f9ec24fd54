"""A conflict in short: a sentence, and the tightest plan drawn against the limits that it breaks."""

from happviz.analysis.limits import LOWER, UPPER, Conflict, Easing, Limit, limit_words
from happviz.analysis.titles import retitled_household
from happviz.scenario.activity_times import door_times
from happviz.scenario.clash import Clash, ClashRow, LimitMark, Stretch
from happviz.scenario.edit import value_at
from happviz.scenario.episodes import episodes
from happviz.scenario.model import Activity, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.scenario.words import activity_titles, listing

_MOST_ROWS = 5
_MARK_WORDS = {
    ("start", LOWER): "begins from",
    ("start", UPPER): "begin by",
    ("end", LOWER): "until",
    ("end", UPPER): "end by",
    ("depart", LOWER): "set out from",
    ("depart", UPPER): "set out by",
    ("home_by", UPPER): "home by",
    ("horizon", UPPER): "day ends",
}
_FIXED_WORDS = {"start": "begins at", "end": "ends at", "depart": "sets out at"}  # where a window is one step


def _sentence(scenario: Scenario, h: int, conflict: Conflict, ease: Easing | None, titles: dict[str, str]) -> str:
    names = listing([listing([titles[activity.name] for activity in goal], "or") for goal in conflict.goals])
    if not conflict.limits:
        return f"There is no way to do {names}, at any time."
    titled = retitled_household(scenario, h)
    if ease:
        why = f"{ease.limit.words(titled)}, and the tightest plan misses that by {scenario.clock.span(ease.by)}"
    else:
        why = listing(limit_words(titled, conflict.limits[::-1]))
    lack = "time" if any(limit.key != "seats" for limit in conflict.limits) else "room"
    return f"There is no {lack} for {'both ' if len(conflict.goals) == 2 else ''}{names}: {why}."


def _activity_of(scenario: Scenario, limit: Limit) -> str | None:
    """The name of the activity whose limit this is. None for a person's or the day's."""
    return str(value_at(scenario, limit.rows[0]).name) if "activities" in limit.rows[0] else None


def _planned(plan: HouseholdPlan, activities: list[Activity]) -> dict[str | None, list[Stretch]]:
    """Each activity's time in a plan and the trips that lead to it. Other trips are under None."""
    told = episodes(plan)
    done = {episode.activity: episode for episode in told if episode.kind == "does"}
    found: dict[str | None, list[Stretch]] = {}
    for trip in (episode for episode in told if episode.moving):
        there = [a.name for a in activities if a.name in done and trip.destination in (a.at, a.pickup_at)]
        ahead = [name for name in there if done[name].end >= trip.end] or there
        goal = min(ahead, key=lambda name: done[name].start, default=None)
        found.setdefault(goal, []).append(Stretch("travel", trip.start, trip.end))
    for activity in (each for each in activities if each.name in done):
        begin, end = done[activity.name].start, done[activity.name].end
        found.setdefault(activity.name, []).append(Stretch("activity", begin, max(end, begin + activity.duration)))
    return found


def _is_touched(limit: Limit, stretches: list[Stretch]) -> bool:
    """Whether the plan goes right up to a limit. `stretches` are those of its row."""
    if limit.key not in ("start", "end"):
        return True
    return any(each.kind == "activity" and getattr(each, limit.key) == limit.value for each in stretches)


def clash_of(scenario: Scenario, h: int, conflict: Conflict, ease: Easing | None, plan: HouseholdPlan | None) -> Clash:
    """The short form of a conflict of the household with the index `h`.

    `plan` meets the conflict's goals after the least `ease` of one time limit. Without it, only the windows are drawn.
    """
    titles = activity_titles(scenario.households[h], scenario.description)
    activities = conflict.activities[:_MOST_ROWS]
    marks: dict[str | None, list[LimitMark]] = {}
    if ease and plan:
        stretches = _planned(plan, activities)
        for limit in (each for each in conflict.limits if each.is_time):
            name = _activity_of(scenario, limit)
            if limit == ease.limit or _is_touched(limit, stretches.get(name, [])):
                is_fixed = limit._replace(side=1 - limit.side) in conflict.limits
                verb = _FIXED_WORDS[limit.key] if is_fixed else _MARK_WORDS[limit.key, limit.side]
                mark = LimitMark(limit.value, f"{verb} {scenario.clock.time(limit.value)}")
                if mark not in marks.setdefault(name, []):
                    marks[name].append(mark)
        beyond = ease.limit.value + (ease.by if ease.limit.side == UPPER else -ease.by)
        overrun = Stretch("overrun", *sorted((ease.limit.value, beyond)))
        stretches.setdefault(_activity_of(scenario, ease.limit), []).append(overrun)
        steps = [beyond, *(mark.step for own in marks.values() for mark in own)]
        if len(steps) == 2:  # the chain begins with the day
            steps.append(0)
    else:
        times = {activity.name: door_times(scenario, activity) for activity in activities}
        stretches = {name: [Stretch("window", each.first_begin, each.last_leave)] for name, each in times.items()}
        steps = [step for each in times.values() for step in (each.first_begin, each.last_leave)]
    drawn = [activity.name for activity in activities if activity.name in stretches]
    drawn.sort(key=lambda name: min(each.start for each in stretches[name]))
    rows = [ClashRow(titles[name], tuple(stretches[name]), tuple(marks.get(name, ()))) for name in drawn]
    if None in marks:
        rows.append(ClashRow("home", tuple(stretches.get(None, ())), tuple(marks[None])))
    first, last = min(steps, default=0), max(steps, default=0)
    margin = max(1, (last - first) // 2) if marks else 1  # room for the limits' words
    places = tuple(dict.fromkeys(activity.at for activity in conflict.activities))
    return Clash(_sentence(scenario, h, conflict, ease, titles), tuple(rows), first - margin, last + margin, places)
