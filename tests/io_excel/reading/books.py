"""A small brewery as lists of cells, and ways to save and read it."""

import csv
import datetime as dt
from zipfile import ZipFile

import openpyxl

from io_excel.jobs.mappings import load_mappings
from io_excel.reading.workbook import read_workbook
from solvers.core.problems import Problems
from solvers.models.replenishment.schema.workbook import SCHEMA


def june(day):
    return dt.datetime(2027, 6, day)


def brewery(**replaced):
    """A keyword replaces a sheet, with _ for a space in its name. None removes it."""
    sheets = {
        "Settings": [["Setting", "Value"], ["Model", "Replenishment"], ["Start date", june(7)]],
        "Materials": [
            ["Material", "Unit", "Safety stock"],
            ["Malt", "kg", 1250.5],
            ["0042", "kg", None],
            ["Açaí", "l", 3],
        ],
        "Warehouses": [
            ["Warehouse", "Role", "Holding cost", "Receives deliveries"],
            ["Cellar", "main", 0.25, True],
            ["NA", "support", 0.125, False],
        ],
        "Offers": [
            ["Material", "Supplier", "Batch size", "Batch price", "Lead time"],
            ["Malt", "Total", 1000, 1234.56, 2],
            ["Malt", "Barn", 25, 40, 1],
            ["0042", "Barn", 5, 90, 3],
            ["Açaí", "Barn", 2, 30, 0],
        ],
        "Stock": [
            ["Material", "Warehouse", "Quantity"],
            ["Malt", "Cellar", 1500],
            ["0042", "NA", 7],
        ],
        "Requirements": [
            ["Date", "Material", "Quantity"],
            [june(8), "Malt", 400],
            [june(9), "0042", 2.5],
            [june(15), "Malt", 2000],
            [june(15), "Açaí", 1],
        ],
    }
    sheets |= {name.replace("_", " "): rows for name, rows in replaced.items()}
    return {name: rows for name, rows in sheets.items() if rows is not None}


def with_settings(*rows, **replaced):
    sheets = brewery(**replaced)
    sheets["Settings"] += rows
    return sheets


def stock(*quantities):
    return [["Material", "Warehouse", "Quantity"], *(["Malt", "Cellar", q] for q in quantities)]


def needs(*dates):
    return [["Date", "Material", "Quantity"], *([date, "Malt", 1] for date in dates)]


def save(path, sheets, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(path)
    return path


def save_csv(path, rows, separator=",", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return path


def save_folder(folder, sheets, **how):
    folder.mkdir()
    for name, rows in sheets.items():
        save_csv(folder / f"{name}.csv", rows, **how)
    return folder


def rewrite(path, change):
    """Pass the text of each part of a zip archive through `change`."""
    with ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text))
    return path


class Reading:
    """By the declarations alone, without the model's own checks."""

    def __init__(self, path, overrides=None, schemas=(SCHEMA,)):
        self.problems = Problems()
        self.read = read_workbook(path, schemas, overrides or {}, load_mappings(), self.problems)
        self.book, self.questions = self.read.book, self.read.questions
        self.errors, self.warnings, self.notes = (
            [str(problem) for problem in self.problems if problem.severity == severity]
            for severity in ("error", "warning", "note")
        )
        self.left_out = [str(problem) for problem in self.problems if problem.group == "Left out"]

    def column(self, table, name):
        assert self.errors == [], self.errors
        values = self.book.frames[table][name]
        return values.astype(object).where(values.notna(), None).tolist()

    def tables(self):
        assert self.errors == []
        return dict(self.book.settings), {
            table: {name: self.column(table, name) for name in frame}
            for table, frame in self.book.frames.items()
        }

    def error(self):
        assert len(self.errors) == 1, self.errors
        return self.errors[0]
