"""Writes the CSV tables of 10,000 small households."""

from pathlib import Path

TABLES = {
    "settings": ("key,value\nhorizon,60", ""),
    "links": ("from,to,time\nhome,shop,3", ""),
    "households": ("name,home", "H{0},home\n"),
    "vehicles": ("household,name", "H{0},car\n"),
    "people": ("household,name,drives", "H{0},p,car\n"),
    "activities": ("household,name,at", "H{0},errand,shop\nH{0},visit,shop\n"),
}
Path("tables").mkdir()
for name, (top, row) in TABLES.items():
    Path("tables", f"{name}.csv").write_text(top + "\n" + "".join(map(row.format, range(10_000))))
