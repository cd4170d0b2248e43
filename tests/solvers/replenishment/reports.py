"""Reading the report of a plant that is small enough to work out by hand."""

from solvers.models.replenishment.problem.plan import Schedule
from tests.solvers.replenishment.cells import plain_rows
from tests.solvers.replenishment.plants import MODEL, plant_of

ROLLING = {"Planning": "rolling"}


def report_of(settings=None, **tables):
    plant = plant_of(settings, **tables)
    return MODEL.report(plant, plant.current or Schedule.empty())


def rows(report, table, *columns):
    return plain_rows(report.table(table).frame, columns)


def figures(report):
    return {figure.label: figure.value for figure in report.figures}
