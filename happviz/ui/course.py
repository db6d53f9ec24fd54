"""The lessons, in teaching order."""

from typing import NamedTuple


class Lesson(NamedTuple):
    """A notebook: `notebooks/<name>.py`, served at `/<name>/`."""

    name: str
    title: str
    goal: str
    minutes: int


LESSONS = (
    Lesson("prisms", "Prisms", "See how time windows cut a day down to the places and times still within reach.", 15),
    Lesson("sharing_cars", "Sharing cars", "Turn the choice of car and activity into paths, and read Model 1.", 20),
    Lesson(
        "ride_sharing", "Ride-sharing", "Follow a car through its states, then let the solver decide who drives.", 20
    ),
    Lesson("algorithms", "Algorithms", "Watch labels spread and bounds close, and race the engines on Phoenix.", 25),
    Lesson("sensitivity", "Sensitivity", "Find exactly where a benefit or a window changes the plan, and why.", 20),
    Lesson("studio", "Studio", "Draw a network, plan a day of your own, and mail the report.", 30),
    Lesson(
        "city", "A real city", "Plan a day on real streets, and see what is within reach between two appointments.", 20
    ),
)
