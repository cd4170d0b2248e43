"""A method with its parameters, as it is written: `nsga2 population=75 mutation=5%`."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from solvers.core.model import Method, Model
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind


def method_text(options: RunOptions) -> str:
    """The method and parameters of `options`, as `parse_methods` reads them."""
    pairs = (f"{name}={value:.12g}" for name, value in options.parameters.items())
    return " ".join((options.method, *pairs))


def parse_methods(text: str, model: Model, budget: RunOptions) -> list[RunOptions]:
    """`budget` with each method of a comma-separated list. Refuses what the model lacks."""
    parts = [part.split() for part in re.sub(r"\s*=\s*", "=", text.casefold()).split(",")]
    listed = []
    for name, *pairs in filter(None, parts):
        method = method_of(model, name)
        parameters = dict(_parse_parameter(method, pair) for pair in pairs)
        listed.append(replace(budget, method=name, parameters=parameters))
        if listed[-1] in listed[:-1]:
            raise Refusal(f"Methods: {method_text(listed[-1])} is listed twice. Take one out.")
    if not listed:
        raise Refusal("Methods: none is listed. Enter them with commas between: auto, nsga2.")
    return listed


def method_of(model: Model, name: str) -> Method:
    """The model's method of that name. Refuses an unknown one."""
    methods = {method.name: method for method in model.methods}
    if name not in methods:
        raise Refusal(
            f'"{name}" is not a method of {model.name}. Choose from {", ".join(methods)}.'
        )
    return methods[name]


def _parse_parameter(method: Method, pair: str) -> tuple[str, float]:
    """Parse `name=value` as a parameter of the method. Refuses an unknown one."""
    declared = {parameter.name: parameter for parameter in method.parameters}
    name, _, text = pair.partition("=")
    if name not in declared:
        remedy = f"Choose from {', '.join(declared)}." if declared else "It has none."
        raise Refusal(
            f'Methods: "{name}" is not a parameter of {method.name}. {remedy} '
            "Put commas between methods."
        )
    return name, _parse_number(declared[name], text)


def _parse_number(column: Column, text: str) -> float:
    """Parse a number or a percentage. Refuses one outside the parameter's range."""
    low = -math.inf if column.minimum is None else column.minimum
    high = math.inf if column.maximum is None else column.maximum
    is_whole = column.kind is Kind.WHOLE
    if re.fullmatch(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?%?", text):
        value = float(text.rstrip("%")) / (100 if text.endswith("%") else 1)
        if low <= value <= high and (value.is_integer() or not is_whole):
            return int(value) if is_whole else value
    raise Refusal(
        f'Methods: {column.name} is "{text}". Enter a {"whole " * is_whole}number from '
        f"{low:.12g} to {high:.12g}."
    )
