"""A small site, and ways to save tables."""

import csv
import io

import openpyxl

SMALL = """kind,name,x,y,power_dbm,channels,min_mbps,max_mbps
station,A,0,0,20,2,,
station,B,60,0,20,2,,
tenant,T1,10,10,,,2,40
tenant,T2,50,10,,,2,40
"""


def workbook(*untitled, **titled):
    """Save tables, as rows or as comma-separated text, after a sheet of remarks if untitled."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    if untitled:
        book.active.append(["Notes on this file"])
    for title, rows in [*((None, rows) for rows in untitled), *titled.items()]:
        sheet = book.create_sheet(title)
        for row in csv.reader(io.StringIO(rows)) if isinstance(rows, str) else rows:
            sheet.append(
                [float(c) if c.strip("-").replace(".", "").isdigit() else c or None for c in row]
            )
    book.save(buffer)
    return buffer.getvalue()


def with_column(table, heading, *cells):
    """Add a column. One cell stands for all."""
    lines = table.splitlines()
    cells = (heading, *(cells if len(cells) > 1 else cells * (len(lines) - 1)))
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, cells, strict=True))


APART = with_column(SMALL, "frequency", "a", "b", "", "")
REUSE = """kind,name,x,y,power_dbm,channels,frequency,min_mbps,max_mbps
station,AP1,0,0,20,1,2437,,
station,AP2,40,0,20,1,2437,,
station,AP3,20,30,20,1,2462,,
station,Canteen,60,30,20,0,2462,,
tenant,Saw,5,3,,,,5,200
tenant,Drill,35,3,,,,5,200
"""
REUSE_SURVEY = "tenant,AP1,AP2,AP3,Canteen\nSaw,-45,-60,-70,-95\nDrill,-52,-50,-66,-88\n"
