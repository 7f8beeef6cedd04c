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
