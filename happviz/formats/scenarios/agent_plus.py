"""The paper authors' Agent-Plus files (section 4.3). docs/formats.md says how each column is read."""

import math
from pathlib import Path

from happviz.formats.delimited import Record, read_delimited
from happviz.scenario.errors import InputError
from happviz.scenario.schema import Document

AGENT_FILE, NODE_FILE, LINK_FILE = "input_agent.csv", "input_node.csv", "input_link.csv"
_AGENT_COLUMNS = (
    "agent_id",
    "agent_type",
    "from_node_id",
    "to_node_id",
    "departure_time_start",
    "departure_time_window",
    "arrival_time_start",
    "arrival_time_window",
)


def _id(record: Record, column: str) -> str:
    """Ids are integers here, however a spreadsheet has written them."""
    return str(record.whole(column))


def _node(record: Record, column: str, nodes: dict[str, Document]) -> str:
    if (name := _id(record, column)) not in nodes:
        raise record.error(f"{column} = {name} is not in {NODE_FILE}.")
    return name


def _link(record: Record, nodes: dict[str, Document]) -> Document:
    speed = min(70, max(25, record.number("speed_limit")))
    time = max(1, math.floor(60 * record.number("length", least=0) / speed + 0.5))
    ends = {"from": _node(record, "from_node_id", nodes), "to": _node(record, "to_node_id", nodes)}
    return ends | {"time": time, "two_way": not record.flag("direction", default=True)}


def _window(record: Record, prefix: str) -> list[int]:
    first = record.whole(f"{prefix}_time_start")
    return [first, first + record.whole(f"{prefix}_time_window", 0)]


def _rate(vehicles: list[Record], column: str) -> float:
    rates = [record.number(column, least=0) for record in vehicles]
    for record, rate in zip(vehicles, rates, strict=True):
        if rate != rates[0]:
            raise record.error(f"{column} differs from the first vehicle's. One scenario has one cost per step.")
    return rates[0] / 60


def read_agent_plus(path: Path) -> Document:
    """The scenario of an agent file, with the node and link files beside it."""
    agents = read_delimited(path, _AGENT_COLUMNS)
    nodes: dict[str, Document] = {}
    for record in read_delimited(path.with_name(NODE_FILE), ["node_id"]):
        if (name := _id(record, "node_id")) in nodes:
            raise record.error(f"node_id {name} is listed twice.")
        nodes[name] = {"name": name} | {axis: record.number(axis) for axis in "xy" if record.get(axis)}
    columns = ["from_node_id", "to_node_id", "length", "speed_limit"]
    links = [_link(record, nodes) for record in read_delimited(path.with_name(LINK_FILE), columns)]
    for record in agents:
        if record.whole("agent_type") > 1:
            raise record.error(f"agent_type = {record.get('agent_type')} is neither 0 (an activity) nor 1 (a vehicle).")
    cars = [record for record in agents if record.whole("agent_type") == 1]
    if not cars:
        raise InputError(f"{path.name} lists no vehicle (agent_type 1).")

    vehicles, drivers = [], []
    for record in cars:
        number, home = _id(record, "agent_id"), _node(record, "from_node_id", nodes)
        if _node(record, "to_node_id", nodes) != home:
            raise record.error("a vehicle must end where it starts, but to_node_id differs from from_node_id.")
        leaves, (due, latest) = record.whole("departure_time_start"), _window(record, "arrival")
        home_by = max(latest, due + 1)
        vehicles.append({"name": f"v{number}", "seats": record.whole("capacity", 4), "home": home})
        drivers.append(
            {
                "name": f"driver {number}",
                "drives": [f"v{number}"],
                "depart": [leaves, max(leaves, home_by)],
                "home_by": home_by,
            }
        )
    passengers, activities = [], []
    for record in (record for record in agents if record.whole("agent_type") == 0):
        number = _id(record, "agent_id")
        passengers.append({"name": f"p{number}", "rides_with": [driver["name"] for driver in drivers]})
        activity = {"name": f"a{number}", "at": _node(record, "from_node_id", nodes), "who": [f"p{number}"]}
        activity |= {"pickup_at": place} if (place := _node(record, "to_node_id", nodes)) != activity["at"] else {}
        windows = {"start": _window(record, "departure"), "end": _window(record, "arrival")}
        activities.append(
            {
                **activity,
                **windows,
                "benefit": record.number("base_profit", 0),
                "required": not record.flag("optional", False),
            }
        )

    people = drivers + passengers
    household = {
        "name": "household",
        "home": vehicles[0]["home"],
        "vehicles": vehicles,
        "people": people,
        "activities": activities,
    }
    return {
        "name": path.stem,
        "horizon": max(_window(record, "arrival")[1] + 1 for record in agents)
        + 30,  # room to show what a later deadline allows
        "travel_cost": _rate(cars, "voivtt_per_hour"),
        "waiting_cost": _rate(cars, "vowt_per_hour"),
        "access_time": 1,
        "nodes": list(nodes.values()),
        "links": links,
        "households": [household],
    }
