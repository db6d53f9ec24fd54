"""Writes class.zip, with a folder for each of two students."""

import shutil
from pathlib import Path

import happviz


def hand_in(path, author, minutes):
    """Saves a student's day, with a road of so many minutes, as a report."""
    scenario = happviz.load("task.toml", {"author": author, "answer": str(2 * minutes), "link1.time": minutes})
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    happviz.write_report(happviz.solve(scenario), path)


hand_in("packed/ansa/day.html", "Ansa", 11)
hand_in("packed/borin/day.html", "Borin", 12)
shutil.make_archive("class", "zip", "packed")
shutil.rmtree("packed")
