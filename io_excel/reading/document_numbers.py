"""Question a quantity that looks like the number of a document, such as a purchase order's."""

from __future__ import annotations

import re
from collections.abc import Sequence

from io_excel.reading.cells import Row, cell_at, text_of
from io_excel.reading.column_match import ColumnMatcher
from io_excel.reading.headers import Header
from io_excel.reading.mappings import header_signature
from io_excel.reading.names import name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from solvers.core.questions import Preview, Question, QuestionKind
from solvers.core.schema import Table

DOCUMENT_NUMBER = "Quantity like a document number"
REFERENCE = "Reference"
_QUANTITIES = ("Quantity", "Batches", "Received", "Open quantity")
_SAMPLE = 200  # Rows.
_LONG = 9  # Digits. So many are seldom a quantity, even in a single row.
_SERIAL, _FEWEST = 6, 3  # Digits, and different numbers, from which a close series stands out.
_CLOSE = 0.02  # The share by which the numbers of a series differ at most.
_DOCUMENT = re.compile(r"(?:document|doc|beleg|(?:order|po)(?:number|no)?|nummer)$")


def question_document_numbers(
    table: Table,
    header: Header,
    rows: Sequence[Row],
    preview: Preview,
    origin: TableOrigin,
    log: ReadLog,
) -> None:
    """Report and ask about each such column. It is an error where only a mapping says Quantity."""
    layout = header_signature(header.texts)
    answers = {name_key(a.header): a for a in log.answers_for(table.name) if a.layout == layout}
    for index, text in enumerate(header.texts):
        if (saved := answers.get(name_key(text))) and saved.doubted not in ("", saved.means):
            message = f"{quoted(text)} is not read as {saved.doubted}, as answered in the window."
            log.problems.note(origin.at(header.number, index), message)
    for name in (each for each in _QUANTITIES if each in header.columns):
        index = header.columns[name]
        text, answer = header.texts[index], answers.get(name_key(header.texts[index]))
        if answer and answer.doubted == answer.means == name:
            continue
        numbers = [n for row in rows[:_SAMPLE] if (n := text_of(cell_at(row, index))).strip("0")]
        if not numbers or not all(number.isdecimal() and len(number) < 20 for number in numbers):
            continue
        named = ColumnMatcher(table).claims([text], {}, ())
        is_mapped = name not in named
        says_so = is_mapped and (REFERENCE in named or bool(_DOCUMENT.search(name_key(text))))
        if not _are_serial(numbers, says_so):
            continue
        remedy = f"Take {name} from another column" if is_mapped else "Check the column"
        message = (
            f"{quoted(text)} is read as {name}, but {numbers[0]} looks like the number of a "
            f"document. {remedy}."
        )
        place = origin.at(header.number, index)
        if is_mapped:
            how = origin.remedy(f"name it {name}", "say so in the window", "say so at the top")
            log.table_error(place, f"{message} If it is right, {how}.", DOCUMENT_NUMBER)
        else:
            log.problems.warn(place, message, DOCUMENT_NUMBER)
        has_reference = any(column.name == REFERENCE for column in table.columns)
        likely = (REFERENCE,) if has_reference and REFERENCE not in header.found(table) else ()
        asked = f"{quoted(text)} holds numbers such as {numbers[0]}. Is it really {name}?"
        about = (QuestionKind.HEADER, log.model, table.name, text, asked)
        choices = ((*likely, name), likely, (preview,))
        log.questions.append(Question(*about, *choices, True, is_mapped, doubted=name))


def _are_serial(numbers: Sequence[str], header_says_so: bool) -> bool:
    """Whether the numbers are equally long, not round, and either very long or close together."""
    digits, values = len(numbers[0]), set(map(int, numbers))
    if any(len(number) != digits for number in numbers):
        return False
    if header_says_so and digits >= _SERIAL - 1:
        return True
    if all(value % 1000 == 0 for value in values):
        return False
    is_close = len(values) >= _FEWEST and max(values) - min(values) <= _CLOSE * min(values)
    return digits >= _LONG or (digits >= _SERIAL and is_close)
