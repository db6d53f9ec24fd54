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
    Lesson("ride_sharing", "Ride-sharing", "Follow a car through its states, then let the solver pick the driver.", 20),
    Lesson(
        "second_car", "A second car?", "Walk, take the bus or hand the car over, and find what one more is worth.", 20
    ),
    Lesson("sensitivity", "Sensitivity", "Find exactly where a benefit or a window changes the plan, and why.", 15),
    Lesson("algorithms", "Algorithms", "Watch labels spread and bounds close, and race the engines on Phoenix.", 25),
    Lesson("city", "A real city", "Plan a day on real streets, and see what is within reach between two duties.", 20),
    Lesson("congestion", "Congestion", "Close a road and lower the total cost, then price a crowded town.", 20),
    Lesson("simulation", "A region", "Send thousands of vehicles through queues, and reroute them for everyone.", 15),
    Lesson("studio", "Studio", "Draw a network, plan a day of your own, and mail the report.", 30),
)
