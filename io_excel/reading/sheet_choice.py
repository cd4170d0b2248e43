"""Which model a workbook is for, and which sheet holds which of its tables."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from io_excel.reading.cells import Row, text_of
from io_excel.reading.findings import Findings
from io_excel.reading.headers import Header, find_header
from io_excel.reading.mappings import layout_of
from io_excel.reading.names import listed, name_key, nearest, quoted
from io_excel.reading.settings import MODEL, Entry
from io_excel.reading.sheet import Sheet
from io_excel.reading.spellings import Fit, Spellings
from io_excel.reading.suggestions import NEARLY, preview_sheet, resemblance
from solvers.core.problems import Place, Problems, Refusal
from solvers.core.questions import Question, QuestionKind
from solvers.core.schema import Schema, Table

_EXPORT = {"summary", "front", "assumptions"}
_STUDY_EXPORT = {"summary", "chartdata"}
_HELP = "help"


def named(sheets: Sequence[Sheet], table: Table) -> list[Sheet]:
    """The sheets whose names fit the table best."""
    spellings = Spellings([table])
    fits = [(found[0], sheet) for sheet in sheets if (found := spellings.sheet(sheet.name))]
    return [sheet for fit, sheet in fits if fit == min(fit for fit, _ in fits)]


def choose_schema(
    sheets: Sequence[Sheet], entries: Sequence[Entry], schemas: Sequence[Schema], problems: Problems
) -> Schema | None:
    models = listed((schema.model for schema in schemas), "or")
    stated = [e for e in entries if name_key(e.name) == name_key(MODEL.name) and e.cell is not None]
    if stated:
        text = text_of(stated[-1].cell)
        for schema in schemas:
            if name_key(schema.model) == name_key(text):
                return schema
        suggestion = nearest(text, (schema.model for schema in schemas))
        problems.error(
            stated[-1].place, f"the model is {quoted(text)}. Enter {suggestion or models}."
        )
        return None
    scores = [_score(sheets, entries, schema) for schema in schemas]
    best = [schema for schema, score in zip(schemas, scores, strict=True) if score == max(scores)]
    if len(best) == 1 and max(scores) > 0:
        return best[0]
    problems.error(
        Place(),
        f"The sheets ({listed((sheet.name for sheet in sheets), most=6) or 'none'}) do not show "
        f"which model this is: start from a template, or add a sheet Settings with a row Model "
        f"that says {models}.",
    )
    return None


def _score(sheets: Sequence[Sheet], entries: Sequence[Entry], schema: Schema) -> float:
    """The settings, sheets and columns that the model knows, less those that it would miss."""
    spellings = Spellings(schema.settings)
    score = float(sum(spellings.header(entry.name) is not None for entry in entries))
    for table in schema.tables:
        if found := [sheet for sheet in named(sheets, table) if _top(sheet)]:
            header = find_header(found[0], table)
            score += max(0.5, 1 + len(header.found(table)) - len(header.missing(table)))
        elif table.required:
            score -= 0.1
    return score


def _top(sheet: Sheet) -> list[tuple[int, Row]]:
    """A sheet that may be none of ours does no harm by being unreadable."""
    try:
        return sheet.head
    except Refusal:
        return []


def without_reports(sheets: Sequence[Sheet], tables: Sequence[Table]) -> list[Sheet]:
    """Help, and the sheets that an export's Summary lists, are never input."""
    by_name = {name_key(sheet.name): sheet for sheet in sheets}
    reports = {_HELP}
    if by_name.keys() >= _EXPORT or by_name.keys() >= _STUDY_EXPORT:
        rows = by_name["summary"].read().rows
        reports |= {*_EXPORT, "chartdata", *(name_key(text_of(c)) for row in rows for c in row[:2])}
    reports -= {name_key(table.name) for table in tables}
    return [sheet for sheet in sheets if name_key(sheet.name) not in reports]


@dataclass
class SheetChoice:
    sheets: Sequence[Sheet]
    findings: Findings

    def choose(self, tables: Sequence[Table], elsewhere: Collection[str]) -> dict[str, Sheet]:
        """`elsewhere` names the tables that come from other files."""
        spellings = Spellings(tables)
        self._names = {sheet: spellings.sheet(sheet.name) for sheet in self.sheets}
        self._spare = list(self.sheets)
        chosen = {}
        for table in tables:
            if sheet := self._sheet_of(table):
                chosen[table.name] = sheet
        for table in tables:
            if not {table.name} & {*chosen, *elsewhere, *self.findings.incomplete}:
                self._look_for(table)
        for sheet in list(self._spare):
            self._warn_of_second(sheet, tables, chosen)
        if unused := [quoted(sheet.name) for sheet in self._spare if _top(sheet)]:
            self.findings.problems.note(Place(), f"Sheets that are not used: {listed(unused)}.")
        return chosen

    def _header(self, sheet: Sheet, table: Table) -> Header:
        answers = self.findings.memory.about(self.findings.model, table.name)
        return find_header(sheet, table, answers=answers)

    def _answer(self, sheet: Sheet, table: Table) -> str | None:
        for answer in self.findings.memory.about(self.findings.model, table.name):
            if answer.sheet and name_key(answer.sheet) == name_key(sheet.name) and _top(sheet):
                layouts = (layout_of(map(text_of, row)) for _, row in sheet.head)
                if answer.layout in layouts:
                    return answer.means
        return None

    def _fit(self, sheet: Sheet, table: Table) -> Fit | None:
        fit, name = self._names[sheet] or (None, None)
        if name == table.name and fit in (Fit.NAME, Fit.NAME_WITH_UNIT):
            return fit
        if (answer := self._answer(sheet, table)) is not None:
            return Fit.NAME_WITH_UNIT if answer else None
        if name != table.name or not sheet.head:
            return None
        # Suppliers is another name for Offers, but often only a list of addresses.
        required = sum(column.required for column in table.columns)
        return fit if len(self._header(sheet, table).missing(table)) * 2 <= required else None

    def _sheet_of(self, table: Table) -> Sheet | None:
        fits = {s: fit for s in self._spare if (fit := self._fit(s, table)) is not None}
        filled = {sheet: fit for sheet, fit in fits.items() if sheet.head}
        best = [sheet for sheet, fit in filled.items() if fit == min(filled.values())]
        self._spare = [s for s in self._spare if s not in best and (s in filled or s not in fits)]
        if len(best) > 1:
            self.findings.refuse(
                Place(best[1].name, table=table.name),
                f"{listed(quoted(sheet.name) for sheet in best)} could each be {table.name}. Name "
                f"the right one {table.name}, and rename the other.",
            )
            self._ask(table, best, [], blocking=True)
        return best[0] if len(best) == 1 else None

    def _looks_like(self, sheet: Sheet, table: Table) -> bool:
        if self._answer(sheet, table) == "":
            return False
        if known := self._names[sheet]:
            return known[1] == table.name
        header = self._header(sheet, table)
        is_whole = not header.missing(table)
        if resemblance(table, sheet.name) >= NEARLY or name_key(table.name) in name_key(sheet.name):
            return bool(header.columns) or resemblance(table, sheet.name) > NEARLY
        return is_whole and (len(header.found(table)) > 2 or table.required)

    def _look_for(self, table: Table) -> None:
        """A sheet of another name is only ever suggested: it may be last week's copy."""
        options = [sheet for sheet in self._spare if _top(sheet)]
        likely = [sheet for sheet in options if self._looks_like(sheet, table)]
        likely.sort(key=lambda sheet: -resemblance(table, sheet.name))
        advice = likely and f"If {quoted(likely[0].name)} holds it, name that sheet {table.name}."
        if table.required:
            columns = listed(column.name for column in table.columns if column.required)
            remedy = advice or f"Add one, with {columns} in its header."
            message = f"There is no sheet {table.name}, or it is empty. {remedy}"
            self.findings.refuse(Place(table=table.name), message)
        elif likely:
            message = f"this sheet is not used, and there is no {table.name}. {advice}"
            self.findings.problems.warn(Place(likely[0].name), message)
        if options and (table.required or likely):
            self._ask(table, options, likely, blocking=table.required)

    def _ask(self, table: Table, options: list[Sheet], likely: list[Sheet], blocking: bool) -> None:
        ordered = list(dict.fromkeys((*likely, *options)))
        self.findings.questions.append(
            Question(
                QuestionKind.SHEET,
                self.findings.model,
                table.name,
                table.name,
                f"Which sheet holds {table.name}?",
                tuple(sheet.name for sheet in ordered),
                tuple(sheet.name for sheet in likely),
                tuple(
                    preview_sheet(sheet, self._header(sheet, table).position) for sheet in ordered
                ),
                may_decline=not blocking,
                blocking=blocking,
            )
        )

    def _warn_of_second(
        self, sheet: Sheet, tables: Sequence[Table], chosen: dict[str, Sheet]
    ) -> None:
        for table in tables:
            if table.name in chosen and _top(sheet) and self._fit(sheet, table) is not None:
                self.findings.problems.warn(
                    Place(sheet.name),
                    f"this sheet is not used, since {table.name} is taken from "
                    f"{quoted(chosen[table.name].name)}. Move its rows there if they count too.",
                )
                self._spare.remove(sheet)
                return
