"""Writes day.xlsx in the 1904 date system, with 24:00 and 25:30 stored as Excel stores times."""

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904

SHEETS = {
    "settings": [["key", "value"], ["day_start", "6:00"], ["horizon", 25.5 / 24]],
    "links": [["from", "to", "time"], ["home", "bar", 10]],
    "households": [["name", "home"], ["h", "home"]],
    "vehicles": [["name"], ["car"]],
    "people": [["name", "drives"], ["p", "car"]],
    "activities": [["name", "at", "start_first", "start_last", "duration"], ["shift", "bar", 1, 1, 80]],
}
book = openpyxl.Workbook()
book.remove(book.active)
for name, rows in SHEETS.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book.epoch = CALENDAR_MAC_1904
for cell in (book["settings"]["B3"], book["activities"]["C2"], book["activities"]["D2"]):
    cell.number_format = "h:mm"
book.save("day.xlsx")
