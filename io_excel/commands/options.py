"""The options of a command that only make sense once the workbook's model is known."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from io_excel.commands.arguments import option_for, with_decimal_point
from io_excel.jobs.cell_checks import parse_value
from io_excel.jobs.opened import Opened
from solvers.core.model import Method, Model
from solvers.core.objective import Limit, Objective, limit_box
from solvers.core.options import DEFAULT_SECONDS, RunOptions
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind
from solvers.decision.picking import BALANCED

Choice = TypeVar("Choice")

_LIMIT = re.compile(r"([^<>=]+)(<=|>=)(.+)")


def run_options(
    arguments: Namespace, opened: Opened, seconds: float = DEFAULT_SECONDS
) -> RunOptions:
    """The search's options. The time limit is `seconds` where neither time nor steps are given."""
    model = opened.model
    assert model is not None
    method = model.methods[0]
    if arguments.method is not None:
        methods = {each.name: each for each in model.methods}
        method = match_choice(methods, arguments.method, "--method", f"a method of {model.name}")
    time_limit = arguments.time_limit
    if time_limit is None and arguments.steps is None:
        time_limit = seconds
    return RunOptions(
        time_limit=time_limit,
        steps=arguments.steps,
        seed=arguments.seed,
        method=method.name,
        parameters=_method_parameters(method, arguments.param),
        limits=_parse_limits(opened.objectives, arguments.limit),
    )


def pick_key(text: str | None, objectives: Sequence[Objective]) -> str | None:
    """The objective's key, or "balanced", that the text of --pick names. None if not given."""
    if text is None:
        return None
    keys = {key: key for key in (*(each.key for each in objectives), BALANCED)}
    return match_choice(keys, text, "--pick", "something to pick by")


def parameter_values(
    arguments: Namespace, parameters: Sequence[Column], model: Model
) -> dict[str, Any]:
    """An action's or study's parsed options, by parameter name. Refuses those of another model."""
    options = {option_for(parameter): parameter for parameter in parameters}
    values = {}
    for option, text in vars(arguments).items():
        if option.startswith("--") and text is not None:
            if option not in options:
                raise Refusal(f"{option} does not apply to {model.name}. Leave it out.")
            values[options[option].name] = parse_option(options[option], text, option)
    for option, parameter in options.items():
        if parameter.required and parameter.name not in values:
            raise Refusal(f"{option} is missing. Enter it. {parameter.help}")
    return values


def parse_option(column: Column, text: str, option: str) -> Any:
    """Read an option's text as a cell of `column`. A refusal names the option."""
    if not text.strip():
        raise Refusal(f"{option} has no value. Enter one.")
    if column.names_workbook:  # A path keeps its spaces.
        return text
    try:
        return parse_value(column, with_decimal_point(text) if column.kind.is_numeric else text)
    except Refusal as refusal:
        raise Refusal(f"{option}: {refusal}") from refusal


def _method_parameters(method: Method, pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
    """The parsed values of --param, by the names that the method declares."""
    declared = {parameter.name: parameter for parameter in method.parameters}
    values = {}
    for name, text in pairs:
        parameter = match_choice(
            declared, name, "--param", f"a parameter of the method {method.name}"
        )
        values[parameter.name] = parse_option(parameter, text, f"--param {name}")
    return values


def _parse_limits(objectives: Sequence[Objective], texts: Sequence[str]) -> tuple[Limit, ...]:
    """The limits of --limit, each "KEY<=VALUE" or "KEY>=VALUE". Refuses those that conflict."""
    by_key = {objective.key: objective for objective in objectives}
    limits = []
    for text in texts:
        if not (parts := _LIMIT.fullmatch(text)):
            raise Refusal(
                f'--limit: "{text}" must have the form "KEY<=VALUE" or "KEY>=VALUE". '
                "Put it in quotes, or the shell takes < and > for its own."
            )
        objective = match_choice(by_key, parts[1], "--limit", "an objective")
        kind = Kind.SHARE if objective.kind is Kind.SHARE else Kind.NUMBER
        value = parse_option(Column(objective.key, kind, "", required=True), parts[3], "--limit")
        if kind is Kind.SHARE and value > 1:
            typed = parts[3].strip()
            remedy = f"Did you mean {typed}%?" if value <= 100 and "%" not in typed else "Lower it."
            raise Refusal(
                f"--limit: {objective.key} is a share of at most 1, or 100%, and {typed} is more. "
                f"{remedy}"
            )
        side = "high" if parts[2] == "<=" else "low"
        limits.append(Limit(objective.key, **{side: value}))
    for objective, low, high in zip(objectives, *limit_box(objectives, limits), strict=True):
        if low > high:
            raise Refusal(
                f"--limit: {objective.key} cannot be both at least {low:,.10g} and at most "
                f"{high:,.10g}. Change one of them."
            )
    return tuple(limits)


def match_choice(choices: Mapping[str, Choice], text: str, option: str, what: str) -> Choice:
    """The choice that `text` names, whatever its case, spaces, _ and -. Refuses any other text."""

    def normalised(name: str) -> str:
        """The name in lower case, without spaces, underscores and hyphens."""
        return re.sub(r"[\s_-]+", "", name).casefold()

    for name, choice in choices.items():
        if normalised(name) == normalised(text):
            return choice
    remedy = f"Choose from {', '.join(choices)}." if choices else "It has none."
    raise Refusal(f'{option}: "{text.strip()}" is not {what}. {remedy}')
