"""A method with its parameters, as it is written: `nsga2 population=75 mutation=5%`."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from solvers.core.model import Method, Model
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind


@dataclass(frozen=True)
class MethodConfig:
    method: str
    parameters: Mapping[str, float]

    def __str__(self) -> str:
        pairs = (f"{name}={value:.12g}" for name, value in self.parameters.items())
        return " ".join((self.method, *pairs))


def entrants_of(text: str, model: Model) -> list[MethodConfig]:
    """Raises `Refusal` for what the model does not offer."""
    parts = [part.split() for part in re.sub(r"\s*=\s*", "=", text.casefold()).split(",")]
    entrants = []
    for name, *pairs in filter(None, parts):
        method = method_of(model, name)
        entrants.append(MethodConfig(name, dict(_parameter(method, pair) for pair in pairs)))
        if entrants[-1] in entrants[:-1]:
            raise Refusal(f"Methods: {entrants[-1]} is listed twice. Take one out.")
    if not entrants:
        raise Refusal("Methods: none is listed. Enter them with commas between: auto, nsga2.")
    return entrants


def method_of(model: Model, name: str) -> Method:
    methods = {method.name: method for method in model.methods}
    if name not in methods:
        raise Refusal(
            f'"{name}" is not a method of {model.name}. Choose from {", ".join(methods)}.'
        )
    return methods[name]


def _parameter(method: Method, pair: str) -> tuple[str, float]:
    declared = {parameter.name: parameter for parameter in method.parameters}
    name, _, text = pair.partition("=")
    if name not in declared:
        remedy = f"Choose from {', '.join(declared)}." if declared else "It has none."
        raise Refusal(
            f'Methods: "{name}" is not a parameter of {method.name}. {remedy} '
            "Put commas between methods."
        )
    return name, _number(declared[name], text)


def _number(column: Column, text: str) -> float:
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
