"""Which model a workbook is for, and which sheet holds which of its tables."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import permutations

from io_excel.reading.cells import Row, text_of
from io_excel.reading.headers import Header, find_header
from io_excel.reading.mappings import header_signature
from io_excel.reading.name_index import NameIndex, Rank
from io_excel.reading.names import closest_match, join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.settings import MODEL, SettingEntry
from io_excel.reading.sheet import Sheet
from io_excel.reading.suggestions import NEARLY, name_similarity, preview_sheet
from io_excel.reading.unused import NOT_USED, may_change_plan
from solvers.core.file_limits import continuation_name
from solvers.core.problems import Place, Problems, Refusal
from solvers.core.questions import Question, QuestionKind
from solvers.core.schema import Schema, Table

_EXPORT = {"summary", "front", "assumptions"}
_PLOTTED = {"chartdata", "mapdata"}
"""The hidden sheets behind an export's charts. With a Summary, they also mark a study's export."""
_MIN_SHEET_SCORE = 0.5  # A sheet's name is evidence for a model even where no column fits.
_MISSING_SHEET_PENALTY = 0.1  # Small, so that it only breaks ties.


def sheets_named_for(sheets: Sequence[Sheet], table: Table) -> list[Sheet]:
    """The sheets whose names fit the table best."""
    known_names = NameIndex([table])
    ranks = [(found[0], s) for s in sheets if (found := known_names.match_sheet(s.name))]
    return [sheet for rank, sheet in ranks if rank == min(rank for rank, _ in ranks)]


def choose_schema(
    sheets: Sequence[Sheet],
    entries: Sequence[SettingEntry],
    schemas: Sequence[Schema],
    problems: Problems,
) -> Schema | None:
    """The model that Settings names, or else the one that fits best. Else logs an error."""
    models = join_words((schema.model for schema in schemas), "or")
    stated = [e for e in entries if name_key(e.name) == name_key(MODEL.name) and e.cell is not None]
    if stated:
        text = text_of(stated[-1].cell)
        for schema in schemas:
            if name_key(schema.model) == name_key(text):
                return schema
        suggestion = closest_match(text, (schema.model for schema in schemas))
        message = f"the model is {quoted(text)}. Enter {suggestion or models}."
        problems.error(stated[-1].place, message)
        return None
    scores = [_schema_score(sheets, entries, schema) for schema in schemas]
    best = [schema for schema, score in zip(schemas, scores, strict=True) if score == max(scores)]
    if len(best) == 1 and max(scores) > 0:
        return best[0]
    problems.error(
        Place(),
        f"The sheets ({join_words((sheet.name for sheet in sheets), most=6) or 'none'}) do not "
        "show which model this is: start from a template, or add a sheet Settings with a row "
        f"Model that says {models}.",
    )
    return None


def _schema_score(
    sheets: Sequence[Sheet], entries: Sequence[SettingEntry], schema: Schema
) -> float:
    """The settings, sheets and columns that the model knows, less those that it would miss."""
    known_names = NameIndex(schema.settings)
    score = float(sum(known_names.match_header(entry.name) is not None for entry in entries))
    # A sheet that could be the planner's own, or count for two tables, is no evidence.
    for table in (each for each in schema.tables if not each.needs_headers):
        if found := [sheet for sheet in sheets_named_for(sheets, table) if _head_or_empty(sheet)]:
            header = find_header(found[0], table)
            balance = len(header.found(table)) - len(header.missing(table))
            score += max(_MIN_SHEET_SCORE, 1 + balance)
        elif table.required:
            score -= _MISSING_SHEET_PENALTY
    return score


def _head_or_empty(sheet: Sheet) -> list[tuple[int, Row]]:
    """The sheet's first rows, or none if it is unreadable: it may be no input at all."""
    try:
        return sheet.head
    except Refusal:
        return []


def without_reports(sheets: Sequence[Sheet], tables: Sequence[Table]) -> list[Sheet]:
    """The sheets that may be input: not Help, nor those that an export's Summary lists."""
    by_name = {name_key(sheet.name): sheet for sheet in sheets}
    reports = {"help"}
    if by_name.keys() >= _EXPORT or ("summary" in by_name and by_name.keys() & _PLOTTED):
        rows = by_name["summary"].read().rows
        reports |= {*_EXPORT, *_PLOTTED, *(name_key(text_of(c)) for row in rows for c in row[:2])}
    reports -= {name_key(table.name) for table in tables}
    return [sheet for sheet in sheets if name_key(sheet.name) not in reports]


def continuations(sheets: Sequence[Sheet], table: Table) -> list[Sheet]:
    """The sheets on which a table goes on that was too long for the sheet of its name."""
    by_name = {sheet.name: sheet for sheet in sheets}
    names = (continuation_name(table.name, part) for part in range(2, len(sheets) + 1))
    return [by_name[name] for name in names if name in by_name and table.name in by_name]


@dataclass
class SheetMatcher:
    sheets: Sequence[Sheet]
    log: ReadLog

    def choose(self, tables: Sequence[Table], elsewhere: Collection[str]) -> dict[str, Sheet]:
        """The sheet of each table, by name. Reports missing ones, unless they come `elsewhere`."""
        known_names = NameIndex(tables)
        self._names = {sheet: known_names.match_sheet(sheet.name) for sheet in self.sheets}
        for newer, older in permutations(tables, 2):
            if newer.needs_headers and not older.needs_headers:
                self._tell_apart(newer, older)
        self._unused = list(self.sheets)
        chosen = {table.name: sheet for table in tables if (sheet := self._take_sheet_for(table))}
        for table in tables:
            if table.name not in {*chosen, *elsewhere, *self.log.incomplete}:
                self._report_missing(table)
        for sheet in list(self._unused):
            self._warn_of_duplicate(sheet, tables, chosen)
        for sheet in list(self._unused):
            self._warn_if_weighty(sheet, tables)
        if unused := [quoted(sheet.name) for sheet in self._unused if _head_or_empty(sheet)]:
            self.log.problems.note(Place(), f"Sheets that are not used: {join_words(unused)}.")
        return chosen

    def _warn_if_weighty(self, sheet: Sheet, tables: Sequence[Table]) -> None:
        """Warn of an unused sheet whose name says that it changes the plan, unless that is done."""
        if not (may_change_plan(sheet.name) and len(_head_or_empty(sheet)) > 1):
            return
        is_told = any(problem.place == Place(sheet.name) for problem in self.log.problems)
        if not is_told and all(self._saved_answer(sheet, table) != "" for table in tables):
            message = (
                "the plan does not allow for this sheet. If it matters, give it the name and the "
                "headers of a sheet in the template."
            )
            self.log.problems.warn(Place(sheet.name), message, NOT_USED)
            self._unused.remove(sheet)

    def _tell_apart(self, newer: Table, older: Table) -> None:
        """Settle by its headers a sheet whose name is one that both tables have."""
        if {newer.name, *newer.aliases}.isdisjoint(older.aliases):
            return
        indexes = NameIndex([newer]), NameIndex([older])
        for sheet in self.sheets:
            as_newer, as_older = (index.match_sheet(sheet.name) for index in indexes)
            if not (as_newer and as_older and _head_or_empty(sheet)):
                continue
            new, old = (self._find_header(sheet, table).found(table) for table in (newer, older))
            fits = not self._is_namesake(sheet, newer)
            if as_newer[0] < as_older[0]:
                # Mapped or mistyped headers are asked about, as they were under the older name.
                has_other = any(known and known[1] == older.name for known in self._names.values())
                is_newer = fits or has_other or len(new) > len(old)
            else:
                is_older = older.columns[0].name in old or self._mostly_fits(sheet, older)
                is_newer = fits and not is_older
            self._names[sheet] = as_newer if is_newer else as_older

    def _find_header(self, sheet: Sheet, table: Table) -> Header:
        """The table's header in the sheet, with the planner's saved answers applied."""
        return find_header(sheet, table, answers=self.log.answers_for(table.name))

    def _saved_answer(self, sheet: Sheet, table: Table) -> str | None:
        """The table's name if the planner chose this sheet for it, "" if declined, else None."""
        for answer in self.log.answers_for(table.name):
            if (
                answer.sheet
                and name_key(answer.sheet) == name_key(sheet.name)
                and _head_or_empty(sheet)
            ):
                layouts = (header_signature(map(text_of, row)) for _, row in sheet.head)
                if answer.layout in layouts:
                    return answer.means
        return None

    def _rank(self, sheet: Sheet, table: Table) -> Rank | None:
        """How well the sheet's name, or a saved answer, fits the table. None where it does not."""
        rank, name = self._names[sheet] or (None, None)
        if name == table.name and self._is_namesake(sheet, table):
            return None
        if name == table.name and rank in (Rank.NAME, Rank.NAME_WITH_UNIT):
            return rank
        if (answer := self._saved_answer(sheet, table)) is not None:
            return Rank.NAME_WITH_UNIT if answer else None
        if name != table.name or not sheet.head:
            return None
        # Suppliers is another name for Offers, but often only a list of addresses.
        return rank if self._mostly_fits(sheet, table) else None

    def _mostly_fits(self, sheet: Sheet, table: Table) -> bool:
        """Whether the sheet has at least half of the table's required columns."""
        required = sum(column.required for column in table.columns)
        return len(self._find_header(sheet, table).missing(table)) * 2 <= required

    def _is_namesake(self, sheet: Sheet, table: Table) -> bool:
        """Whether a filled sheet lacks the headers by which a table that needs them is known."""
        if not (table.needs_headers and _head_or_empty(sheet)):
            return False
        header = self._find_header(sheet, table)
        return bool(header.missing(table)) or len(header.found(table)) < 2

    def _take_sheet_for(self, table: Table) -> Sheet | None:
        """Take the table's best sheet out of the unused ones. A tie is an error, and gives None."""
        ranks = {s: rank for s in self._unused if (rank := self._rank(s, table)) is not None}
        filled = {sheet: rank for sheet, rank in ranks.items() if sheet.head}
        best = [sheet for sheet, rank in filled.items() if rank == min(filled.values())]
        empty = ranks.keys() - filled.keys()
        self._unused = [sheet for sheet in self._unused if sheet not in {*best, *empty}]
        if len(best) > 1:
            self.log.table_error(
                Place(best[1].name, table=table.name),
                f"{join_words(quoted(sheet.name) for sheet in best)} could each be {table.name}. "
                f"Name the right one {table.name}, and rename the other.",
            )
            self._ask_which_sheet(table, best, [], blocking=True)
        return best[0] if len(best) == 1 else None

    def _might_hold(self, sheet: Sheet, table: Table) -> bool:
        """Whether to suggest the sheet for the table, by its name or headers, unless declined."""
        if self._saved_answer(sheet, table) == "":
            return False
        if known := self._names[sheet]:
            return known[1] == table.name
        header = self._find_header(sheet, table)
        is_whole = not header.missing(table)
        if name_similarity(table, sheet.name) >= NEARLY or name_key(table.name) in name_key(
            sheet.name
        ):
            return bool(header.columns) or name_similarity(table, sheet.name) > NEARLY
        return (
            is_whole
            and not table.needs_headers
            and (len(header.found(table)) > 2 or table.required)
        )

    def _report_missing(self, table: Table) -> None:
        """Report a table with no sheet. Others are only suggested: they may be last week's copy."""
        options = [sheet for sheet in self._unused if _head_or_empty(sheet)]
        likely = [sheet for sheet in options if self._might_hold(sheet, table)]
        likely.sort(key=lambda sheet: -name_similarity(table, sheet.name))
        advice = likely and f"If {quoted(likely[0].name)} holds it, name that sheet {table.name}."
        if table.required:
            columns = join_words(column.name for column in table.columns if column.required)
            remedy = advice or f"Add one, with {columns} in its header."
            message = f"There is no sheet {table.name}, or it is empty. {remedy}"
            self.log.table_error(Place(table=table.name), message)
        elif likely and self._is_namesake(likely[0], table):
            columns = join_words((column.name for column in table.columns), most=4)
            message = f"this sheet is not used. To have it read, give it headers such as {columns}."
            self.log.problems.warn(Place(likely[0].name), message)
            return
        elif likely:
            message = f"this sheet is not used, and there is no {table.name}. {advice}"
            self.log.problems.warn(Place(likely[0].name), message)
        if options and (table.required or likely):
            self._ask_which_sheet(table, options, likely, blocking=table.required)

    def _ask_which_sheet(
        self, table: Table, options: list[Sheet], likely: list[Sheet], blocking: bool
    ) -> None:
        """Log the question of which sheet holds the table, with previews and the likely first."""
        ordered = list(dict.fromkeys((*likely, *options)))
        previews = tuple(preview_sheet(s, self._find_header(s, table).position) for s in ordered)
        text = f"Which sheet holds {table.name}?"
        about = (QuestionKind.SHEET, self.log.model, table.name, table.name, text)
        choices = (tuple(s.name for s in ordered), tuple(s.name for s in likely), previews)
        self.log.questions.append(Question(*about, *choices, not blocking, blocking))

    def _warn_of_duplicate(
        self, sheet: Sheet, tables: Sequence[Table], chosen: dict[str, Sheet]
    ) -> None:
        """Warn if a filled sheet fits a table that has another, and take it off the unused ones."""
        for table in tables:
            if (
                table.name in chosen
                and _head_or_empty(sheet)
                and self._rank(sheet, table) is not None
            ):
                self.log.problems.warn(
                    Place(sheet.name),
                    f"this sheet is not used, since {table.name} is taken from "
                    f"{quoted(chosen[table.name].name)}. Move its rows there if they count too.",
                )
                self._unused.remove(sheet)
                return
