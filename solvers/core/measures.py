"""The units that need no row in the sheet Units, under their English, German and ISO names."""

from __future__ import annotations

_POUND = 0.45359237
_KILOGRAMS = {
    **dict.fromkeys(("μg", "ug", "mcg", "microgram", "mikrogramm"), 1e-9),
    **dict.fromkeys(("mg", "mgm", "milligram", "milligramm"), 1e-6),
    **dict.fromkeys(("g", "gr", "gm", "gms", "grm", "gram", "gramm", "gramme"), 1e-3),
    **dict.fromkeys(("kg", "kgs", "kgm", "kilo", "kilogram", "kilogramm", "kilogramme"), 1.0),
    **dict.fromkeys(("t", "to", "tne", "tonne", "tonnen", "metric ton"), 1e3),
    **dict.fromkeys(("lb", "lbs", "lbr", "pound"), _POUND),
    **dict.fromkeys(("oz", "ounce"), _POUND / 16),
}
_LITRES = {
    **dict.fromkeys(("μl", "ul", "microlitre", "microliter", "mikroliter"), 1e-6),
    **dict.fromkeys(("ml", "mlt", "cm3", "cm³", "cc", "ccm", "millilitre", "milliliter"), 1e-3),
    **dict.fromkeys(("cl", "centilitre", "centiliter", "zentiliter"), 1e-2),
    **dict.fromkeys(("dl", "decilitre", "deciliter", "deziliter"), 1e-1),
    **dict.fromkeys(("l", "lt", "ltr", "ltrs", "dm3", "dm³", "litre", "liter"), 1.0),
    **dict.fromkeys(("hl", "hectolitre", "hectoliter", "hektoliter"), 1e2),
    **dict.fromkeys(("kl", "m3", "m³", "cbm", "mtq", "kubikmeter"), 1e3),
}
_PIECES = {
    **dict.fromkeys(("ea", "each", "pc", "pcs", "pce", "pces", "piece", "unit", "no", "nos"), 1.0),
    **dict.fromkeys(("st", "stk", "stck", "stück", "stücke", "stueck", "stuck"), 1.0),
    **dict.fromkeys(("einheit", "einheiten", "h87", "c62"), 1.0),
}
_PACKAGES = {
    *("bag", "sack", "box", "boxes", "bx", "carton", "karton", "kar", "ctn", "case", "cs", "crate"),
    *("drum", "dr", "fass", "can", "bottle", "flasche", "roll", "rolle", "rol", "sheet", "pair"),
    *("pallet", "palette", "pal", "pack", "pak", "pk", "set", "ibc"),
}
"""These are counted too, but hold different amounts of each material."""
_SCALES = (_KILOGRAMS, _LITRES, _PIECES)
_KNOWN = _KILOGRAMS | _LITRES | _PIECES


def unit_key(unit: str) -> str:
    """A unit's name without case, a final dot or "(s)", and singular if it is a known unit."""
    name = " ".join(unit.casefold().split())
    name = name.removesuffix(".").removesuffix("(s)").removesuffix("(en)") or name
    singular = name.removesuffix("s")
    return singular if len(singular) > 3 and singular in _KNOWN else name


def is_known_unit(unit: str) -> bool:
    return unit_key(unit) in _KNOWN


def is_counted(unit: str) -> bool:
    """Whether the unit is a piece or a package, of which a part cannot be handled."""
    key = unit_key(unit)
    return key in _PIECES or not _PACKAGES.isdisjoint({key, key.removesuffix("s")})


def unit_ratio(unit: str, other: str) -> float | None:
    """How many of `other` make one `unit`. None unless they are the same, or of one kind."""
    unit, other = unit_key(unit), unit_key(other)
    if unit == other:
        return 1.0
    for scale in _SCALES:
        if unit in scale and other in scale:
            return scale[unit] / scale[other]
    return None
