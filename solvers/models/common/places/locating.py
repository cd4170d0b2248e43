"""Where each site is: from its Latitude and Longitude, or else from its City and Country."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import ASSUMED, Problems
from solvers.core.wording import amount, counted, join_words
from solvers.models.common.frames import numbers, texts
from solvers.models.common.places import swaps
from solvers.models.common.places.cities import (
    OTHER_NAME_SHARE,
    country_code,
    country_name,
    near_country,
    world_cities,
)
from solvers.models.common.places.distances import nearest_km
from solvers.models.common.places.spelling import place_key

SWAPPED = "Latitude and Longitude swapped"
WRONG_SIGN = "Coordinate with the wrong sign"
MOST_SUGGESTIONS = 30
"""Near names are slow to find, so only so many unknown ones get them."""
_SMALL_PLACE = "For a place of under 15,000 people, enter its Latitude and Longitude."


def locate_sites(book: Book, problems: Problems, are_needed: bool) -> tuple[np.ndarray, np.ndarray]:
    """The latitude and the longitude [site], NaN where unknown or reported as wrong.

    A fault is an error where the places `are_needed` for costs. Otherwise it is a warning, since
    only the map suffers, and older workbooks have such columns as their own.
    """
    locator = _Locator(book, problems, are_needed)
    locator.check_ranges()
    locator.read_countries()
    confirmed = locator.check_against_names()
    if not locator.check_columns(confirmed):
        locator.look_up_cities()
        locator.check_against_the_rest(confirmed)
    return locator.north, locator.east


class _Locator:
    def __init__(self, book: Book, problems: Problems, are_needed: bool) -> None:
        table = book.table("Sites")
        self.book, self.problems = book, problems
        self.report = problems.error if are_needed else problems.warn
        self.name, self.city, self.state, self.country = (
            texts(table[name]) for name in ("Site", "City", "State", "Country")
        )
        self.north, self.east = (numbers(table[n], np.nan) for n in ("Latitude", "Longitude"))
        self.is_typed = ~np.isnan(self.north) | ~np.isnan(self.east)
        self.has_city = np.array([bool(each) for each in self.city], dtype=bool)

    @property
    def placed(self) -> np.ndarray:
        """The sites that have a place so far."""
        return np.flatnonzero(~np.isnan(self.north))

    def check_ranges(self) -> None:
        """Report coordinates that are no point on Earth."""
        north, east = np.abs(self.north), np.abs(self.east)
        is_wrong = self.is_typed & ~((north <= 90) & (east <= 180) & (north + east > 0))
        for site in np.flatnonzero(is_wrong).tolist():
            name, group = self.name[site], "Place that cannot exist"
            if np.isnan(north[site] + east[site]):
                column = "Latitude" if np.isnan(north[site]) else "Longitude"
                message = f"{name} has no {column}. Enter both Latitude and Longitude, or neither."
            elif 90 < north[site] <= 180 and east[site] <= 90:
                self._report_swap(site, "a latitude is between -90 and 90")
                continue
            elif north[site] + east[site] == 0:
                column = "Latitude"
                message = f"{name} is at 0, 0, in the Atlantic. Enter its place, or clear both."
            else:
                column, most = ("Latitude", 90) if north[site] > 90 else ("Longitude", 180)
                value = (self.north if north[site] > 90 else self.east)[site]
                message = (
                    f"the {column} of {name} is {amount(value)}. Enter degrees from -{most} to "
                    f"{most}, with their decimal mark. For a drawing of your own, use X and Y."
                )
            self._fault(site, column, message, group)

    def read_countries(self) -> None:
        """Turn each Country into its code. An unknown one is a fault if a look-up needs it."""
        codes = {text: country_code(text) for text in set(self.country) if text}
        for site, text in enumerate(self.country.tolist()):
            self.country[site] = codes.get(text)
            if text and not codes[text] and self.has_city[site] and not self.is_typed[site]:
                near = near_country(text)
                hint = f" Did you mean {country_name(near)}?" if near else ""
                message = f"no country is called {text}.{hint} Enter its name or a code such as DE."
                self._fault(site, "Country", message, "Unknown country")
                self.has_city[site] = False

    def check_against_names(self) -> np.ndarray:
        """Report coordinates that their City or Country belies. Marks those that it confirms."""
        confirmed = np.zeros(len(self.name), dtype=bool)
        for site in self.placed[self.has_city[self.placed]].tolist():
            confirmed[site] = self._is_at_its_city(site)
        for code in sorted(set(filter(None, self.country[self.placed]))):
            own = self.placed[(self.country == code)[self.placed] & ~confirmed[self.placed]]
            north, east = self.north[own], self.east[own]
            confirmed[own] = swaps.km_to_a_city(north, east, code) < swaps.REMOTE_KM / 2
            for site in own[swaps.outside_country(north, east, code)].tolist():
                self._report_swap(site, f"only the other way round is it in {country_name(code)}")
        return confirmed

    def check_columns(self, confirmed: np.ndarray) -> bool:
        """Whether the two columns are swapped as a whole, which is reported once."""
        sites = self.placed[~confirmed[self.placed]]
        if not swaps.are_all_swapped(self.north[sites], self.east[sites]):
            return False
        self.report(
            self.book.place("Sites", int(sites[0]), "Latitude"),
            "the columns Latitude and Longitude look swapped: most sites lie far from any city, "
            "and the other way round they lie by one. Swap the two headers. If they are right, "
            "enter each site's Country.",
            SWAPPED,
        )
        return True

    def look_up_cities(self) -> None:
        """Place each site that has a City and no coordinates."""
        sites = np.flatnonzero(self.has_city & ~self.is_typed).tolist()
        if not sites:
            return
        cities = world_cities()
        matches = {site: self._matches(site) for site in sites}
        for count, site in enumerate(site for site in sites if not matches[site]):
            self._fault(site, "City", self._unknown(site, count < MOST_SUGGESTIONS), "Unknown city")
        found = {site: each for site, each in matches.items() if each}
        first = [each[0] for each in found.values()]
        self.north[[*found]], self.east[[*found]] = cities.latitude[first], cities.longitude[first]
        for site in (site for site, each in found.items() if len(each) > 1):
            self._tell_of_others(site, found[site])
        if found:
            self._note_look_ups(dict(zip(found, first, strict=True)))

    def check_against_the_rest(self, confirmed: np.ndarray) -> None:
        """Report coordinates far from the other sites, where a swap or a sign mends that."""

        def apart(north: np.ndarray, east: np.ndarray) -> list[int]:
            at = self.placed
            far = at[swaps.apart_from_the_rest(self.north[at], self.east[at], north[at], east[at])]
            return far[self.is_typed[far] & ~confirmed[far]].tolist()

        for site in apart(self.east, self.north):
            why = "it lies far from the other sites, and the other way round it lies among them"
            self._report_swap(site, why, " If they are right, enter its Country.")
        for column, north, east in (("Longitude", 1, -1), ("Latitude", -1, 1)):
            for site in apart(north * self.north, east * self.east):
                # Many a real site overseas has such a mirror image, so this is only a warning.
                self.problems.warn(
                    self.book.place("Sites", site, column),
                    f"{self.name[site]} lies far from the other sites, and among them if its "
                    f"{column} has the other sign. South and west are below 0. If it is right, "
                    "enter its Country.",
                    WRONG_SIGN,
                )

    def _matches(self, site: int) -> list[int]:
        """The cities that the site's City, State and Country may mean."""
        return world_cities().find(self.city[site], self.country[site], self.state[site])

    def _note_look_ups(self, taken: dict[int, int]) -> None:
        """Note how many sites were placed by City, and which by another of its names."""
        cities = world_cities()
        renamed = dict.fromkeys(
            f"{self.city[site]} is {cities.label(city)}"
            for site, city in taken.items()
            if not place_key(self.city[site]).startswith(place_key(cities.name[city]))
        )
        self.problems.note(
            self.book.place("Sites", next(iter(taken)), "City"),
            f"the place of {counted(len(taken), 'site')} is the centre of the City, from GeoNames "
            f"(CC BY 4.0){': ' * bool(renamed)}{join_words(renamed)}.",
            ASSUMED,
        )

    def _is_at_its_city(self, site: int) -> bool:
        """Whether the coordinates are by the site's City. Reports a swap or a wrong sign."""
        cities, north, east = world_cities(), self.north[site], self.east[site]
        if not (found := self._matches(site)):
            return False
        points = np.array([[north, east, north, -north], [east, north, -east, east]])[..., None]
        given, *others = cities.km_from(found, *points).min(axis=1)
        if given > max(swaps.INHABITED_KM, swaps.NEARER * min(others)):
            swapped, west, south = (km < swaps.INHABITED_KM / 2 for km in others)
            if swapped:
                self._report_swap(site, f"only the other way round is it at {self.city[site]}")
            elif west or south:
                column, side = ("Longitude", "West") if west else ("Latitude", "South")
                message = (
                    f"{self.name[site]} lies {given:,.0f} km from {self.city[site]}, as its "
                    f"{column} has the wrong sign. {side} is below 0."
                )
                self._fault(site, column, message, WRONG_SIGN)
        return bool(given <= swaps.INHABITED_KM)

    def _unknown(self, site: int, suggests: bool) -> str:
        """The message for a City that is not in the list."""
        cities, text, code = world_cities(), self.city[site], self.country[site]
        regions = ", ".join(filter(None, (self.state[site], code and country_name(code))))
        where, hint = f" in {regions}" if regions else "", ""
        near = cities.near_names(text, code) if suggests else []
        if options := dict.fromkeys([*near, *(cities.find(text)[:2] if regions else [])]):
            hint = f" Did you mean {join_words(map(cities.label, options), 'or')}?"
        return f"no city called {text} is known{where}.{hint} {_SMALL_PLACE}"

    def _tell_of_others(self, site: int, found: list[int]) -> None:
        """Note which of several cities was taken. Warn if another is far larger or nearer."""
        cities, others = world_cities(), self.placed
        others = others[self.city[others] != self.city[site]]
        first, *rest = found
        if len(set(cities.country[found])) > 1:
            remedy = "enter its Country"
        elif cities.state[first] not in cities.state[rest]:
            remedy = "enter its State"
        else:
            remedy = "enter its Latitude and Longitude"
        taken = (
            f"{self.city[site]} is taken as {cities.label(first)}, with about "
            f"{cities.population[first]:,} people, at {cities.latitude[first]:.2f}, "
            f"{cities.longitude[first]:.2f}"
        )
        place, group = self.book.place("Sites", site, "City"), "City with several matches"
        if len(others):
            at = cities.latitude[found], cities.longitude[found]
            km = nearest_km(*at, self.north[others], self.east[others])
            if km[0] > max(swaps.REMOTE_KM, swaps.NEARER * km.min()):
                fitting = found[int(np.argmax(km * swaps.NEARER < km[0]))]
                message = (
                    f"{taken}, which lies {km[0]:,.0f} km from the nearest other site. If you "
                    f"mean {cities.label(fitting)}, {remedy}."
                )
                self.problems.warn(place, message, group)
                return
        largest = found[int(cities.population[found].argmax())]
        if cities.population[first] < OTHER_NAME_SHARE * cities.population[largest]:
            message = f"{taken}. If you mean the far larger {cities.label(largest)}, use that name."
            self.problems.warn(place, message, group)
            return
        labels = [*dict.fromkeys(map(cities.label, found))][1:4] or ["a smaller one"]
        self.problems.note(
            place, f"{taken}. If you mean {join_words(labels, 'or')}, {remedy}.", group
        )

    def _report_swap(self, site: int, why: str, more: str = "") -> None:
        """Report that the site's coordinates look swapped, and why."""
        message = (
            f"the Latitude {amount(self.north[site])} and the Longitude {amount(self.east[site])} "
            f"of {self.name[site]} look swapped: {why}. Swap them.{more}"
        )
        self._fault(site, "Latitude", message, SWAPPED)

    def _fault(self, site: int, column: str, message: str, group: str) -> None:
        """Report a cell, and leave its site with no place."""
        self.report(self.book.place("Sites", site, column), message, group)
        self.north[site] = self.east[site] = np.nan
