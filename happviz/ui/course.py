"""The lessons, in teaching order."""

from typing import NamedTuple


class Lesson(NamedTuple):
    """A notebook: `notebooks/<name>.py`, served at `/<name>/`."""

    name: str
    title: str
    goal: str  # one sentence for the landing page
    minutes: int  # about how long it takes
    question: str  # its heading, shown while the notebook starts


LESSONS = (
    Lesson(
        "prisms",
        "Prisms",
        "See how time windows cut a day down to the places and times still within reach.",
        15,
        "Where can you be, and still make your day?",
    ),
    Lesson(
        "sharing_cars",
        "Sharing cars",
        "Turn the choice of car and activity into paths, and read Model 1.",
        20,
        "Is the swim worth the drive?",
    ),
    Lesson(
        "ride_sharing",
        "Ride-sharing",
        "Follow a car through its states, then let the solver pick the driver.",
        20,
        "One car, three people: who waits for whom?",
    ),
    Lesson(
        "second_car",
        "A second car?",
        "Walk, take the bus or hand the car over, and find what one more is worth.",
        20,
        "Does this family need a second car?",
    ),
    Lesson(
        "when_to_leave",
        "When to leave?",
        "Trade the rush hour against being early or late, then add a school run.",
        10,
        "When should Sam leave for work?",
    ),
    Lesson(
        "sensitivity",
        "Sensitivity",
        "Find exactly where a benefit or a window changes the plan, and why.",
        15,
        "At what benefit does the plan change?",
    ),
    Lesson(
        "benefits",
        "Benefits",
        "Bound a benefit from one day, estimate it from many, and price a new bus.",
        20,
        "Where do benefits come from?",
    ),
    Lesson(
        "algorithms",
        "Algorithms",
        "Watch labels spread and bounds close, and race the engines on Phoenix.",
        25,
        "How does a solver find the best day?",
    ),
    Lesson(
        "city",
        "A real city",
        "Plan a day on real streets, and see what is within reach between two duties.",
        20,
        "Where should this family live?",
    ),
    Lesson(
        "congestion",
        "Congestion",
        "Close a road and lower the total cost, then price a crowded town.",
        20,
        "Can closing a road lower the total cost?",
    ),
    Lesson(
        "simulation",
        "A region",
        "Send thousands of vehicles through queues, and reroute them for everyone.",
        15,
        "What if drivers routed for everyone?",
    ),
    Lesson(
        "studio",
        "Studio",
        "Draw a network, plan a day of your own, and mail the report.",
        30,
        "What does your own day look like?",
    ),
)
