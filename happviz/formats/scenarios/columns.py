"""What each column of the tables means, for the editor and the workbook."""

from typing import Any

from happviz.formats.scenarios.tables import COLUMNS
from happviz.scenario.rules import rules_of

# column: (what a blank cell means, width in letters, hint)
HELP = {
    "name": ("", 10, "A name of your choice"),
    "description": ("", 10, "Shown in the report"),
    "question": ("", 10, "What a teacher asks about this day"),
    "author": ("", 10, "Who hands it in"),
    "answer": ("", 10, "Their answer to the question"),
    "rules": ("paper", 8, "paper, or everyday for walking, buses, shared cars and joint activities"),
    "horizon": ("", 6, "The last step of the day"),
    "travel_cost": ("1", 6, "Cost of a step on the move"),
    "waiting_cost": ("1", 6, "Cost of a step spent waiting away from home"),
    "access_time": ("0", 6, "From a place's node to the door, and again back"),
    "capacity_period": ("1", 6, "The period over which capacity is counted"),
    "step_seconds": ("60", 6, "Seconds in a step"),
    "day_start": ("none", 6, "The clock time of step 0, such as 6:00"),
    "x": ("auto", 6, "Where to draw it"),
    "y": ("auto", 6, "Where to draw it"),
    "through": ("yes", 5, "Whether a car may pass through without stopping"),
    "network_file": ("none", 10, "A file of roads, in place of the links table"),
    "network_place": ("none", 10, "A town whose streets are downloaded, in place of a file"),
    "network_rounding": ("trip", 6, "trip or link"),
    "network_rush_hour": ("none", 10, "Factors on travel time: 7:30=1.5, 9:00=1"),
    "from": ("", 10, "A place; a new name makes a new place"),
    "to": ("", 10, "A place; a new name makes a new place"),
    "time": ("", 7, "A length such as 12 min, or steps: by car, unless the link has a mode"),
    "two_way": ("yes", 5, "Whether it may be driven back too"),
    "cost": ("by time", 8, "A fixed cost in place of the travel cost per step"),
    "times": ("constant", 14, "Changes through the day: 30=12, 60=8 means 12 steps from step 30, and 8 from step 60"),
    "capacity": ("any", 5, "Vehicles that may enter per capacity period, each way"),
    "storage": ("any", 5, "Vehicles that fit on it at once, each way"),
    "inferred": ("no", 5, "Worked back from published results"),
    "household": ("", 9, "Whose row this is"),
    "home": ("", 10, "Where tours start and end"),
    "seats": ("4", 5, "Seats for passengers"),
    "leave_time": ("0", 6, "From setting out to the home node"),
    "park_time": ("0", 6, "From the home node to being home"),
    "drives": ("nothing", 10, "Vehicles, separated by commas"),
    "rides_with": ("nobody", 10, "Drivers, separated by commas"),
    "vehicle_cost": ("0", 11, "Such as v1=2, v2=1"),
    "depart_first": ("any", 6, "Earliest time to set out"),
    "depart_last": ("any", 6, "Latest time to set out"),
    "home_by": ("any", 6, "Latest time to be home"),
    "travel_budget": ("any", 7, "Most steps on links when driving"),
    "at": ("", 10, "The place"),
    "who": ("anyone", 10, "Who may do it, separated by commas"),
    "start_first": ("any", 6, "Earliest begin or drop-off"),
    "start_last": ("any", 6, "Latest begin or drop-off"),
    "end_first": ("any", 6, "Earliest end or pick-up"),
    "end_last": ("any", 6, "Latest end or pick-up"),
    "duration": ("0", 8, "Its least length"),
    "benefit": ("0", 5, "The travel that one would give for it: 30 is 30 minutes, at the usual costs"),
    "required": ("yes", 5, "Whether it must be performed"),
    "group": ("none", 9, "Activities in one group are alternatives"),
    "pickup_at": ("same", 7, "Where a passenger is picked up"),
    "factor": ("usual", 6, "Its time on a street, as a multiple of a car's: 6 for walk, 2 for bike, else none"),
    "speed": ("usual", 6, "In km/h, on imported streets: 4.8 for walk, 15 for bike"),
    "mode": (
        "",
        6,
        "On a link, the one mode that it serves, such as bus; blank for a street. On a vehicle, blank for car",
    ),
    "fare": ("0", 5, "Paid each time it is taken. On a street it is a toll, for cars only"),
    "every": ("any time", 7, "Time between departures, counted from the start of the day"),
    "departs": ("any time", 12, "The times of departure, separated by commas"),
    "running_cost": ("0", 7, "Cost of a step on the road, paid by the driver"),
    "modes": ("none", 10, "Ways to travel alone, such as walk, bus"),
    "together": ("no", 5, "Whether all of who do it, at the same time"),
    "after": ("none", 10, "Activities that must be over first, if they are done"),
}
_LABELS = {
    "start_first": "earliest start",
    "start_last": "latest start",
    "end_first": "earliest end",
    "end_last": "latest end",
    "depart_first": "earliest departure",
    "depart_last": "latest departure",
}
_MODE_COST = ("travel cost", 8, "Cost of a step by this mode, for each person")
_CHOICES = dict.fromkeys(("from", "to", "at", "home", "pickup_at"), "place")
_CHOICES |= dict.fromkeys(("two_way", "required", "inferred", "together"), "flag") | {"rules": "rules"}


def help_for(table: str, column: str) -> tuple[str, int, str]:
    """What a blank cell means, the column's width in letters, and its hint."""
    return _MODE_COST if (table, column) == ("modes", "cost") else HELP[column]


def label_for(column: str) -> str:
    """A column's name as people read it."""
    return _LABELS.get(column, column.replace("_", " "))


def editor_columns() -> dict[str, list[dict[str, Any]]]:
    """The columns of each table, as the browser needs them."""
    return {
        table: [
            {"name": name, "label": label_for(name), "choices": _CHOICES.get(name, False)}
            | {"rules": rules_of(table, name)}
            | dict(zip(("blank", "size", "hint"), help_for(table, name), strict=True))
            for name in columns
            if name in HELP
        ]
        for table, columns in COLUMNS.items()
    }
