"""Write each model's workbook reference from its declarations: python -m docs.make_reference"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from io_excel.commands.arguments import PROGRAM, option_for, placeholder
from io_excel.writing.wording import allowed_text, blank_text, join_with_or, need_text
from solvers import registry
from solvers.core.model import Model, Uses
from solvers.core.schema import SETTINGS, Column, Table
from solvers.core.sources import SOURCES

FOLDER = Path(__file__).parent
WRITTEN_BY = "<!-- Written by `python -m docs.make_reference`. Edit the declarations instead. -->"


def pages() -> dict[Path, str]:
    workbooks = {FOLDER / f"workbook-{model.slug}.md": page(model) for model in registry.MODELS}
    return workbooks | {FOLDER / "workbook-erp-headers.md": "\n\n".join(_erp_blocks()) + "\n"}


def page(model: Model) -> str:
    return "\n\n".join(_blocks(model)) + "\n"


def _blocks(model: Model) -> Iterator[str]:
    tables = (*model.schema.tables, SOURCES)
    yield WRITTEN_BY
    yield f"# The {model.name} workbook"
    yield (
        f"{model.summary} `{PROGRAM} template {model.slug} book.xlsx` writes these sheets empty, "
        f"and `{PROGRAM} example {model.slug} book.xlsx` filled in."
    )
    yield _table(
        ("Sheet", "Needed", "Holds"),
        [
            (_link(SETTINGS), "required", "What holds for the whole plan."),
            *((_link(t.name), "required" if t.required else "optional", t.help) for t in tables),
        ],
    )
    yield f"## {SETTINGS}"
    yield f"Two columns, Setting and Value. The row Model says `{model.name}`."
    yield _columns("Setting", model.schema.settings)
    for table in tables:
        yield f"## {table.name}"
        yield " ".join(_about(table))
        yield _columns("Column", table.columns)
    yield "## Methods"
    yield f"For `{PROGRAM} solve --method`. The first is the default."
    for method in model.methods:
        yield f"### {method.name}"
        yield method.help
        if method.parameters:
            yield _columns("`--param`", method.parameters)
    for action in model.actions:
        yield f"## The command {action.name}"
        yield f"`{PROGRAM} {action.name} PLAN.xlsx{_options(action.parameters)} --out BOOK.xlsx`"
        yield action.help
        if action.parameters:
            yield _columns("Parameter", action.parameters)
    for study in model.studies:
        command = study.name if study.own_command else f"study {study.name}"
        book = "PLAN.xlsx" if Uses.PLAN in study.uses else "BOOK"
        yield f"## The command {command}"
        yield f"`{PROGRAM} {command} {book}{_options(study.parameters)} [--out REPORT.xlsx]`"
        yield study.help
        if study.parameters:
            yield _columns("Parameter", study.parameters)


def _erp_blocks() -> Iterator[str]:
    yield WRITTEN_BY
    yield "# The headers of ERP systems"
    yield (
        "These are known beside each column's own names. Of two in one file, the earlier is used. "
        "[ERP exports](erp-exports.md) gives the rules."
    )
    for table in (t for model in registry.MODELS for t in model.schema.tables if t.erp.headers):
        erp = table.erp
        rows = list(erp.headers.items())
        rows += [
            (f"{b.column}, beside {b.neighbours[0]} or its like", b.headers)
            for b in erp.beside
            if b.headers != b.neighbours
        ]
        rows += [(f"{s.column.name}: {s.column.help}", s.column.aliases) for s in erp.sides]
        if states := erp.states:
            rows += [
                ("A yes leaves the row out", states.flags),
                ("The row's state", states.headers),
                ("States that leave the row out", states.ended),
            ]
            rows += [(f"Left out by {k.headers[0]} or its like", k.foreign) for k in states.kinds]
        yield f"## {table.name}"
        yield _table(
            ("Read as", "Names"), [(name, ", ".join(dict.fromkeys(n))) for name, n in rows]
        )


def _options(parameters: Sequence[Column]) -> str:
    options = ((f"{option_for(each)} {placeholder(each)}", each.required) for each in parameters)
    return "".join(f" {text}" if required else f" [{text}]" for text, required in options)


def _about(table: Table) -> Iterator[str]:
    yield table.help
    if table.key:
        yield f"Rows with the same {' and '.join(table.key)} must agree."
    if table.grid:
        yield f"It may also be a grid of {table.grid.values}, with each {table.grid.across} on top."
    if table.aliases:
        yield f"The sheet may also be called {join_with_or(table.aliases)}."
    if table.unclear_headers:
        yield f"A header {join_with_or(list(table.unclear_headers))} is asked about, never guessed."


def _columns(title: str, columns: Sequence[Column]) -> str:
    return _table(
        (title, "Needed", "Holds", "Blank means", "Meaning", "Also called"),
        [
            (c.name, need_text(c), allowed_text(c), blank_text(c), c.help, ", ".join(c.aliases))
            for c in columns
        ],
    )


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|").replace("<", r"\<") for cell in row) + " |"
        for row in (headers, ["---"] * len(headers), *rows)
    )


def _link(heading: str) -> str:
    return f"[{heading}](#{heading.lower().replace(' ', '-')})"


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {path.name}")
