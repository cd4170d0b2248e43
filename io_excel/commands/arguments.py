"""The commands and their options. Nothing here may load NumPy, pandas or Qt."""

from __future__ import annotations

import argparse
import difflib
import math
import operator
import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial, reduce
from pathlib import Path
from typing import NoReturn, TypeVar

from io_excel.jobs.new_workbook import examples, models
from io_excel.jobs.study import studies_of
from solvers.core.model import Action, Study, Uses
from solvers.core.order_format import CHOICES, FIELDS
from solvers.core.problems import Refusal
from solvers.core.product import NAME, VERSION
from solvers.core.schema import Column, Kind

Declared = TypeVar("Declared", Action, Study)

PROGRAM = NAME.lower()
OWN_COMMANDS = ("solve", "check", "orders", "order-format", "example", "template", "study")
MOST_WORKERS = max(64, os.cpu_count() or 1)

_OPTIONS_OF = {
    Uses.BUDGET: ("time_limit", "steps"),
    Uses.METHOD: ("method", "param"),
    Uses.CHOICE: ("limit", "pick"),
}
_EXIT_STATUSES = (
    "Exit status: 0 done; 2 bad input or usage; 3 no plan exists, or none was found in time; "
    f"1 a fault of {NAME}."
)


class _RefusingParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Raise `Refusal` with a pointer to --help, where argparse would print and exit."""
        raise Refusal(f"{self.prog}: {message}\nSee {self.prog} --help.")


def names_a_command(argv: list[str]) -> bool:
    """Whether the first argument is a command or an option, and so not a file for the window."""
    return bool(argv) and (argv[0] in _command_names() or argv[0].startswith("-"))


def book_for_window(argv: list[str]) -> str | None:
    """The file that a command line with no command names, if any. Refuses a mistyped command."""
    if not argv:
        return None
    word = argv[0]
    if len(argv) == 1 and (os.path.lexists(word) or Path(word).suffix):
        return word
    if os.path.lexists(word):
        raise Refusal(f"The window takes one workbook and no options. See {PROGRAM} --help.")
    nearest = difflib.get_close_matches(word.lower(), _command_names(), n=1)
    hint = f"Did you mean {nearest[0]}?" if nearest else f"Commands: {', '.join(_command_names())}."
    raise Refusal(f"{word} is neither a command nor a workbook. {hint}")


def parse(argv: list[str]) -> argparse.Namespace:
    """Parse a command line. Raises `Refusal` for bad usage, and `SystemExit` after --help."""
    parser = _RefusingParser(
        prog=PROGRAM,
        usage="%(prog)s [BOOK]\n       %(prog)s COMMAND ...",
        description="Supply planning from Excel workbooks. Without a command, opens the window.",
        epilog=_EXIT_STATUSES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    commands = parser.add_subparsers(
        title="commands", dest="command", metavar="COMMAND", prog=PROGRAM, required=True
    )

    command = partial(_add_command, commands)
    _add_solve_arguments(command("solve", "Search for plans, print the pick, and export it."))
    check = command("check", "Check a workbook and score its plan, or list a saved run's plans.")
    _add_input(check, help="a workbook, a folder of CSVs or a saved run")
    _add_brief_option(check)
    _add_orders_arguments(
        command("orders", "Write today's orders for the ERP system and for each supplier.")
    )
    _add_order_format_arguments(
        command("order-format", "Show or set how orders are written, here and in the window.")
    )
    example = command("example", "Write a filled example.")
    _add_new_workbook_arguments(example, "NAME", list(examples()))
    example.add_argument(
        "--sources", action="store_true", help="as an ERP system's separate files, beside OUT"
    )
    template = command("template", "Write an empty workbook with help and lists.")
    _add_new_workbook_arguments(template, "MODEL", [model.slug for model in models()])
    for name, actions in _actions_by_name().items():
        _add_action_arguments(command(name, _joined_help(actions)), actions)
    for name, studies in _studies_by_name(own_command=True).items():
        _add_study_arguments(command(name, _joined_help(studies)), studies)
    if grouped := _studies_by_name(own_command=False):
        help = f"Run one of the studies {', '.join(grouped)}."
        names = commands.add_parser("study", help=help, description=help).add_subparsers(
            title="studies", metavar="NAME", prog=f"{PROGRAM} study", required=True
        )
        for name, studies in grouped.items():
            _add_study_arguments(_add_command(names, name, _joined_help(studies)), studies)
    try:
        return parser.parse_args(argv)
    except Refusal:
        # In `check --json BOOK` the word after --json is not its FILE, but the missing BOOK.
        if not re.fullmatch(r"(?i)-|/dev/.*|.*\.json", json_option(argv) or "-"):
            with suppress(Refusal):
                return parser.parse_args(["--json=-" if w == "--json" else w for w in argv])
        raise


def inapplicable_options(arguments: argparse.Namespace, study: Study) -> list[str]:
    """The options given that `study` does not take, though its namesake in another model does."""
    return [
        "--" + name.replace("_", "-")
        for use, names in _OPTIONS_OF.items()
        for name in names
        if use not in study.uses and getattr(arguments, name)
    ]


def json_option(argv: list[str]) -> str | None:
    """The value of --json, found even in a command line that is wrong elsewhere."""
    parser = _RefusingParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--json", nargs="?", const="-")
    return parser.parse_known_args(argv)[0].json


def option_for(parameter: Column) -> str:
    """The option that sets a parameter: `New day` is `--new-day`."""
    return "--" + parameter.name.lower().replace(" ", "-")


def placeholder(parameter: Column) -> str:
    """What stands for a parameter's value in help, such as N or `error|skip`."""
    if parameter.names_workbook:
        return "BOOK"
    return "|".join(parameter.choices) or (
        "N" if parameter.kind is Kind.WHOLE else parameter.kind.name
    )


def with_decimal_point(text: str) -> str:
    """Turn 1.250 into 1.2500, which the cell reader cannot take for a thousand and more."""
    return re.sub(r"^\s*([+-]?\d{1,3}\.\d{3})(?=\s*%?\s*$)", r"\g<1>0", text)


def _command_names() -> list[str]:
    """The names of all commands: the built-in ones, and the models' actions and studies."""
    own = [name for name in OWN_COMMANDS if name != "study" or _studies_by_name(own_command=False)]
    return [*own, *_actions_by_name(), *_studies_by_name(own_command=True)]


def _studies_by_name(own_command: bool) -> dict[str, list[Study]]:
    """All models' studies that are commands of their own, or else those under `study`."""
    studies = (study for model in models() for study in studies_of(model))
    return _by_name(study for study in studies if study.own_command == own_command)


def _actions_by_name() -> dict[str, list[Action]]:
    """All models' actions, grouped by the name of their command."""
    return _by_name(action for model in models() for action in model.actions)


def _by_name(declared: Iterable[Declared]) -> dict[str, list[Declared]]:
    """Group by name. Models may share one; the workbook then tells whose it is."""
    groups: dict[str, list[Declared]] = {}
    for each in declared:
        groups.setdefault(each.name, []).append(each)
    return groups


def _joined_help(owners: Sequence[Action | Study]) -> str:
    """The help of a command. Where models mean different things by it, each is named."""
    if len({each.help for each in owners}) == 1:
        return owners[0].help
    return " ".join(
        f"{model.name}: {each.help}"
        for model in models()
        for each in owners
        if each in (*model.actions, *studies_of(model))
    )


def _add_command(
    commands: argparse._SubParsersAction, name: str, help: str
) -> argparse.ArgumentParser:
    """Add a subcommand with the option --json, and return its parser."""
    one = commands.add_parser(
        name,
        help=_escape_percent(help),
        description=help,
        epilog=_EXIT_STATUSES,
        allow_abbrev=False,
    )
    to_file = "write JSON too; with no FILE or with -, to standard output"
    one.add_argument("--json", metavar="FILE", nargs="?", const="-", help=to_file)
    return one


def _add_input(
    parser: argparse.ArgumentParser,
    metavar: str = "BOOK",
    help: str = "a workbook or a folder of CSVs",
) -> None:
    """Add the argument BOOK and the options --set and --previous."""
    parser.add_argument("book", metavar=metavar, type=Path, help=help)
    _add_pairs_option(parser, "--set", '"SETTING=VALUE"', "override a setting")
    help = "an earlier export, whose plan is taken as the current one"
    parser.add_argument("--previous", metavar="EXPORT.xlsx", type=Path, help=help)
    help = "with --previous, accept a source that has lost all its rows"
    parser.add_argument("--allow-empty", action="store_true", help=help)


def _add_solve_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `solve`: the workbook, --out, the search's options and --brief."""
    _add_input(parser)
    parser.add_argument("--out", metavar="PLAN.xlsx", type=Path, help="export the picked plan")
    _add_run_options(parser, Uses.BUDGET | Uses.METHOD | Uses.CHOICE, "30")
    _add_brief_option(parser)


def _add_orders_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `orders`: the plan, --out and --through."""
    _add_input(parser, "PLAN.xlsx", "an export, another workbook with a plan, or a saved run")
    help = "for orders.csv and the documents; earlier ones there move to its subfolder Earlier"
    parser.add_argument("--out", metavar="FOLDER", type=Path, required=True, help=help)
    parser.add_argument("--through", metavar="DATE", help="also the orders up to this later date")


def _add_order_format_arguments(parser: argparse.ArgumentParser) -> None:
    """Add an option for each part of the order format, and --reset."""
    help = f"the columns in their order, each with any header of its own: {', '.join(FIELDS)}"
    parser.add_argument("--columns", metavar='"COLUMN=HEADER; ..."', help=help)
    for name, choices in CHOICES.items():
        parser.add_argument("--" + name.replace("_", "-"), metavar="NAME", help=", ".join(choices))
    help = "your company and address, for the suppliers' documents"
    parser.add_argument("--sender", metavar="LINE", nargs="+", help=help)
    parser.add_argument("--reset", action="store_true", help="start from the defaults")


def _add_brief_option(parser: argparse.ArgumentParser) -> None:
    """Add the options --brief and --all-tables, which say whose tables the JSON holds."""
    either = parser.add_mutually_exclusive_group()
    help = "in the JSON, only the picked plan has its tables"
    either.add_argument("--brief", action="store_true", help=help)
    help = "in the JSON, every plan has its tables, even past millions of rows"
    either.add_argument("--all-tables", action="store_true", help=help)


def _add_study_arguments(parser: argparse.ArgumentParser, studies: list[Study]) -> None:
    """Add the arguments of the studies that share a command: only those that any of them uses."""
    uses = reduce(operator.or_, (study.uses for study in studies))
    parser.set_defaults(study=studies[0].name, more_books=[], param=[], limit=[])
    parser.set_defaults(time_limit=None, steps=None, method=None, pick=None)
    _add_input(parser, "PLAN.xlsx" if Uses.PLAN in uses else "BOOK")
    if Uses.MORE_BOOKS in uses:
        parser.set_defaults(takes_more_books=True)
        parser.add_argument("more_books", metavar="BOOK", type=Path, nargs="*", help="and others")
    parser.add_argument("--out", metavar="REPORT.xlsx", type=Path, help="export the report")
    _add_parameters(parser, studies)
    seconds = " or ".join(dict.fromkeys(f"{study.seconds:g}" for study in studies))
    _add_run_options(parser, uses, seconds)


def _add_run_options(parser: argparse.ArgumentParser, uses: Uses, seconds: str) -> None:
    """Add the search options that `uses` calls for. `seconds` is the default time, for help."""
    add = parser.add_argument
    if Uses.BUDGET in uses:
        help = f"default: {seconds}, or none with --steps"
        add("--time-limit", metavar="SECONDS", type=_parse_seconds, help=help)
        add(
            "--steps",
            metavar="N",
            type=_whole_number_parser(1),
            help="stop after N steps: a repeatable run",
        )
    add("--seed", metavar="N", type=_whole_number_parser(0), default=0, help="default: 0")
    if Uses.METHOD in uses:
        offered = "; ".join(
            f"{model.name}: {', '.join(each.name for each in model.methods)}" for model in models()
        )
        add(
            "--method", metavar="NAME", help=_escape_percent(f"the first is the default. {offered}")
        )
        _add_pairs_option(parser, "--param", "NAME=VALUE", "a parameter of the method")
    if Uses.CHOICE in uses:
        help = "search only inside this limit, with <= or >= (repeatable)"
        add("--limit", metavar='"KEY<=VALUE"', action="append", default=[], help=help)
        add("--pick", metavar="KEY", help="the plan that is best on KEY, or balanced")
    add(
        "--workers",
        metavar="N",
        type=_whole_number_parser(1, MOST_WORKERS),
        help="default: all cores",
    )


def _add_new_workbook_arguments(
    parser: argparse.ArgumentParser, metavar: str, names: list[str]
) -> None:
    """Add the arguments of `example` or `template`: one of `names`, and the workbook to write."""
    parser.add_argument(
        "model", metavar=metavar, type=str.lower, choices=names, help=", ".join(names)
    )
    parser.add_argument("out", metavar="OUT.xlsx", type=Path, help="a file of that name is kept")


def _add_action_arguments(parser: argparse.ArgumentParser, actions: list[Action]) -> None:
    """Add the arguments of the actions that share a command: the plan, --out and parameters."""
    _add_input(parser, "PLAN.xlsx")
    parser.add_argument(
        "--out", metavar="BOOK.xlsx", type=Path, required=True, help="the workbook to write"
    )
    _add_parameters(parser, actions)


def _add_parameters(parser: argparse.ArgumentParser, owners: Sequence[Action | Study]) -> None:
    """Add an option for each parameter of the actions or studies that share a command."""
    parameters = {option_for(each): each for owner in owners for each in owner.parameters}
    for option, parameter in parameters.items():
        parser.add_argument(
            option,
            dest=option,
            metavar=placeholder(parameter),
            required=parameter.required and len(owners) == 1,
            help=_escape_percent(parameter.help),
        )


def _add_pairs_option(
    parser: argparse.ArgumentParser, option: str, metavar: str, help: str
) -> None:
    """Add a repeatable option of the form NAME=VALUE, which is parsed into a list of pairs."""

    def pair(text: str) -> tuple[str, str]:
        """Split at the first "=" into a stripped name and value, or raise argparse's error."""
        name, equals, value = text.partition("=")
        if not (name.strip() and equals):
            raise argparse.ArgumentTypeError(f'"{text}" must have the form {metavar}')
        return name.strip(), value.strip()

    parser.add_argument(
        option, metavar=metavar, type=pair, action="append", default=[], help=f"{help} (repeatable)"
    )


def _parse_seconds(text: str) -> float:
    """Parse a finite number of seconds above 0, or raise argparse's error."""
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f'"{text}" is not a number of seconds above 0')


def _whole_number_parser(least: int, most: int = 2**63 - 1) -> Callable[[str], int]:
    """An argparse type that takes only whole numbers from `least` to `most`."""

    def whole(text: str) -> int:
        """Parse a whole number inside the range, or raise argparse's error."""
        if not text.strip().isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f'"{text}" is not a whole number of {least} or more')
        if int(text) > most:
            raise argparse.ArgumentTypeError(f"{text} is too many; the most is {most:,}")
        return int(text)

    return whole


def _escape_percent(help: str) -> str:
    """Double each per cent sign, which argparse would read as a format in a help text."""
    return help.replace("%", "%%")
