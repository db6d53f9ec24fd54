"""Writes three copies of a small workbook, each with its first sheet stretched by cells that hold nothing."""

import zipfile

import openpyxl

SHEETS = {
    "settings": [["key", "value"], ["horizon", 60]],
    "links": [["from", "to", "time"], ["home", "shop", 3]],
    "households": [["name", "home"], ["h", "home"]],
    "vehicles": [["name"], ["car"]],
    "people": [["name", "drives"], ["p", "car"]],
    "activities": [["name", "at", "duration"], ["errand", "shop", 5]],
}
book = openpyxl.Workbook()
book.remove(book.active)
for name, rows in SHEETS.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book.save("clean.xlsx")


def stretch(name, span, rows="", after=""):
    with zipfile.ZipFile("clean.xlsx") as old, zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            data = old.read(part)
            if part == "xl/worksheets/sheet1.xml":
                data = data.replace(b'ref="A1:B2"', f'ref="{span}"'.encode())
                data = data.replace(b"</sheetData>", f"{rows}</sheetData>{after}".encode())
            new.writestr(part, data)


stretch("far_cell.xlsx", "A1:B1048576", '<row r="1048576"><c r="A1048576" s="0"/></row>')
stretch("merged.xlsx", "A1:B2", after='<mergeCells count="1"><mergeCell ref="E1:K1048576"/></mergeCells>')
stretch("empty_cells.xlsx", "A1:ALL6002", "".join(f'<row r="{r}">{"<c/>" * 1000}</row>' for r in range(3, 6003)))
