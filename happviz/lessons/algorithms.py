"""Table 9 as the algorithms lesson varies it."""

from happviz.analysis.effort import first_activities
from happviz.formats.source import load
from happviz.scenario.model import Scenario


def table_9(activities: int, home_by: int) -> Scenario:
    """Its first so many activities, with both cars due at one step."""
    return first_activities(load("table_9", {"driver 1.home_by": home_by, "driver 2.home_by": home_by}), activities)
