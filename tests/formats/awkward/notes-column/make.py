"""Writes day.xlsx, whose activities have a filled Remarks column."""

import openpyxl

SHEETS = {
    "settings": [["key", "value"], ["horizon", 60]],
    "links": [["from", "to", "time"], ["home", "shop", 3]],
    "households": [["name", "home"], ["h", "home"]],
    "vehicles": [["name"], ["car"]],
    "people": [["name", "drives"], ["p", "car"]],
    "activities": [["name", "at", "duration", "Remarks"], ["errand", "shop", 5, "milk"]],
}
book = openpyxl.Workbook()
book.remove(book.active)
for name, rows in SHEETS.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book.save("day.xlsx")
