"""Writes the folder of a class of four."""

from pathlib import Path

import happviz


def hand_in(path, author, minutes):
    """Saves a student's day, with a road of so many minutes, as a scenario file or else as a report."""
    scenario = happviz.load("task.toml", {"author": author, "answer": str(2 * minutes), "link1.time": minutes})
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    if path.endswith((".toml", ".xlsx")):
        happviz.save(scenario, path)
    else:
        happviz.write_report(happviz.solve(scenario), "page.html")
        Path("page.html").rename(path)


hand_in("class/ansa/day.html", "Ansa", 11)
hand_in("class/borin/week 1/day.html", "Borin", 12)
hand_in("class/cleva/day.toml", "Cleva", 13)
hand_in("class/dovik/day.html.txt", "Dovik", 14)
