"""The world's cities of over 15,000 people, from GeoNames (geonames.org, CC BY 4.0).

`make_cities.py` makes the file.
"""

from __future__ import annotations

import difflib
import json
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from solvers.models.common.places.distances import great_circle_km
from solvers.models.common.places.spelling import place_key

CITY_FILE = Path(__file__).with_name("cities.zip")
PARTS_OF_A_DEGREE = 100_000
SAME_PLACE_KM = 20.0
"""Matches this close are one city, or a city and its district."""
OTHER_NAME_SHARE = 0.1
"""What its people count for where a city matches by another name, which may be a forgotten one."""
MOST_WORDS_OF_A_REGION = 4
_POSTCODE = re.compile(r"^(?:[A-Z]{1,2}-)?\d[\d -]{2,}(?:[A-Z]{2} )?|\b\d[\d -]{2,}\d\b")
_GAP = re.compile(r"[\s,/(–-]+(?=\w)")


@dataclass(frozen=True, eq=False)
class Cities:
    """Arrays [city]. The indexes of their names are made at the first look-up."""

    name: np.ndarray
    country: np.ndarray
    """As a two-letter code."""
    state: np.ndarray
    """As a code where addresses use one, and else as a name. It is "" where unknown."""
    latitude: np.ndarray
    longitude: np.ndarray
    population: np.ndarray
    """To three digits."""

    def label(self, city: int) -> str:
        """The city's name for a message, such as "Köln (DE)" or "Salem, OR (US)"."""
        return f"{self.full_name(city)} ({self.country[city]})"

    def full_name(self, city: int) -> str:
        """The city's name, with its state where that is a code or tells it from a namesake."""
        name, state = self.name[city], self.state[city]
        namesakes = self._by_own_name[place_key(name)]
        others = {
            self.state[each] for each in namesakes if self.country[each] == self.country[city]
        }
        return f"{name}, {state}" if state and (state.isupper() or len(others) > 1) else name

    def km_from(
        self, cities: np.ndarray | list[int], north: ArrayLike, east: ArrayLike
    ) -> np.ndarray:
        """The great circle from one point to each of these `cities`."""
        return great_circle_km(north, east, self.latitude[cities], self.longitude[cities])

    def find(self, text: str, country: str | None = None, state: str | None = None) -> list[int]:
        """The cities that `text` may mean, the likeliest first, without their own districts.

        It may be the end of an address, as "Salem, OR 97301, USA" is. A `state` that none of
        their countries has is not used, since it may be a name in another language.
        """
        matches = self._matches(text, country)
        if state and (within := self._in_state(matches, state)) is not None:
            matches = within
        found: list[int] = []
        for city in dict.fromkeys(matches):
            point = self.latitude[city], self.longitude[city]
            if not found or self.km_from(found, *point).min() > SAME_PLACE_KM:
                found.append(city)
        return found

    def near_names(self, text: str, country: str | None = None) -> list[int]:
        """Up to three cities whose names are spelt much like `text`, the closest first."""
        key = place_key(text.partition(",")[0])
        among = self.country == country if country else np.ones(len(self.name), dtype=bool)
        # A slip seldom changes both ends of a name, and this keeps the search short.
        alike = [
            each
            for index in (self._by_own_name, self._by_other_name)
            for each, cities in index.items()
            if (each[:2] == key[:2] or each[-3:] == key[-3:])
            and abs(len(each) - len(key)) <= 3
            and any(among[city] for city in cities)
        ]
        close = difflib.get_close_matches(key, alike, 12, 0.75)
        found = {self._named(each, country)[0]: each for each in reversed(close)}

        def rank(city: int) -> float:
            """Among names that are about as close, the larger city comes first."""
            likeness = difflib.SequenceMatcher(None, found[city], key).ratio()
            return likeness + np.log10(self.population[city] + 1) / 20

        ranked = sorted(found, key=rank, reverse=True)
        return [city for city in ranked[:3] if rank(city) > rank(ranked[0]) - 0.1]

    def _matches(self, text: str, country: str | None, regions: int = 2) -> list[int]:
        """The cities of a name that may have a postcode, and so many `regions` after it."""
        plain = _POSTCODE.sub("", text)
        if found := self._named(text, country) or self._named(plain, country):
            return found
        gaps = [*_GAP.finditer(plain)][-MOST_WORDS_OF_A_REGION:] if regions else []
        for gap in gaps:
            name, region = plain[: gap.start()], plain[gap.end() :]
            named, code = self._matches(name, country, regions - 1), country_code(region)
            in_country = [city for city in named if self.country[city] == code]
            if found := [*(self._in_state(named, region) or ()), *in_country]:
                return found
        return []

    def _in_state(self, cities: list[int], state: str) -> list[int] | None:
        """Those of the cities that lie in the state. None where none of their countries has it."""
        meant = _regions().states.get(place_key(state), set())
        if {country for country, _ in meant}.isdisjoint(self.country[cities]):
            return None
        return [city for city in cities if (self.country[city], self.state[city]) in meant]

    def _named(self, name: str, country: str | None) -> list[int]:
        """The cities of this name, the largest first."""
        key = place_key(name)
        own, other = (
            [city for city in index.get(key, ()) if country in (None, self.country[city])]
            for index in (self._by_own_name, self._by_other_name)
        )
        # Where the name is some city's own, other cities count only if they are larger.
        largest = max(self.population[own], default=-1)
        other = [city for city in other if self.population[city] > largest]
        # Frankfurt am Main has as good a claim to "Frankfurt" as Frankfurt (Oder).
        own += [city for city in other if place_key(self.name[city]).startswith(key)]
        taken = set(self.country[own])
        size = {city: float(self.population[city]) for city in own}
        for city in other:
            share = 0.0 if self.country[city] in taken else OTHER_NAME_SHARE
            size.setdefault(city, share * self.population[city])
        return sorted(size, key=size.__getitem__, reverse=True)

    @cached_property
    def _by_own_name(self) -> dict[str, list[int]]:
        """The cities by the key of their name, with and without a part in brackets."""
        index = defaultdict(list)
        for city, name in enumerate(self.name.tolist()):
            for each in {name, re.sub(r" \(.*\)$", "", name)}:
                index[place_key(each)].append(city)
        return dict(index)

    @cached_property
    def _by_other_name(self) -> dict[str, list[int]]:
        """The cities by the keys of their names in other languages and times."""
        index = defaultdict(list)
        for city, keys in enumerate(_lines("other names")):
            for key in keys.split():
                index[key].append(city)
        return dict(index)


@cache
def world_cities() -> Cities:
    """All the cities, read once."""
    north, east, people = (
        np.array(_lines(name), dtype=np.int64) for name in ("latitude", "longitude", "population")
    )
    name, state = (np.array(_lines(each), dtype=object) for each in ("name", "state"))
    degrees = north / PARTS_OF_A_DEGREE, east / PARTS_OF_A_DEGREE
    return Cities(name, np.array(_lines("country")), state, *degrees, people)


def country_code(text: str) -> str | None:
    """The two-letter code of the country with this name or code, or None."""
    return _regions().countries.get(place_key(text))


def country_name(code: str) -> str:
    """The country's English name."""
    return _regions().names[code]


def near_country(text: str) -> str | None:
    """The code of a country whose name is spelt much like `text`, or None."""
    countries = _regions().countries
    close = difflib.get_close_matches(place_key(text), countries, 1, 0.8)
    return countries[close[0]] if close else None


@dataclass(frozen=True)
class _Regions:
    names: dict[str, str]
    countries: dict[str, str]
    """The code for each key of a name or a code."""
    states: dict[str, set[tuple[str, str]]]
    """For each key of a name or a code, the countries that have such a state, with that state."""


@cache
def _regions() -> _Regions:
    """The countries and their states."""
    stored = json.loads(_lines("regions")[0])
    names = {code: name for code, (name, *_) in stored["countries"].items()}
    countries = {key: code for code, (_, *keys) in stored["countries"].items() for key in keys}
    english = {place_key(text): code for code, name in names.items() for text in (code, name)}
    states = defaultdict(set)
    for country, own in stored["states"].items():
        for state, keys in own.items():
            for key in keys:
                states[key].add((country, state))
    return _Regions(names, countries | english, dict(states))


def _lines(member: str) -> list[str]:
    """The lines of one member of the file."""
    with zipfile.ZipFile(CITY_FILE) as archive:
        return archive.read(member).decode().split("\n")
