"""What the words of an unknown header say about its column, in English and German."""

from __future__ import annotations

import re
from collections.abc import Sequence

from io_excel.reading.names import MAX_COMPARED, fold, name_key

QUANTITY = re.compile(r"\b(?:qty|qnty|quant\w*|mge|stock|on hand|count|pieces)\b|menge|anzahl")
MONEY = re.compile(
    r"\b(?:value|val|amount|amt|rate|net|tax|vat)\b|wert|betrag|price|preis|cost|kosten"
    r"|discount|rabatt|steuer"
)
OTHER_MEASURE = re.compile(
    r"weight|gewicht|volum|\b(?:days?|tage|hours?|pct|age|alter)\b|toleran|time|zeit|remind|mahn"
    r"|pallet|palette"
)
NOT_DRAWN = re.compile(
    r"reserv|invoic|\binv\b|\bbill|berechn|rechnung|faktur|confirm|bestatigt|commit|shortage"
    r"|fehlmenge|qty picked|kommission|\b(?:size|pack)\b"
)
"""A part of a quantity that neither arrives nor leaves."""
LINE = re.compile(
    r"\b(?:item|itm|line|pos|seq|step|phase|stage|operation|op|vorgang|posnr|vornr)\b|position"
    r"|zeile|sequence|routing|\b(?:notes?|comments?|remarks?)\b|bemerkung|text|descr|bezeichnung"
)
LABEL = re.compile(
    r"\b(?:no|nr|id|code|order|po|item|itm|line|pos|position|week|kw|year|priority|shift|level"
    r"|type|group|class|org|organi[sz]ation|area|plant|plnt|werks?|company|ekorg|bukrs|bin"
    r"|step|seq|sequence|stage|phase|operation)$"
    r"|(?:number|nummer|auftrag|beleg|gruppe|klasse|kreis|organisation|einkorg|ekorg)$"
)
"""Numbers under such a header name something, and count nothing."""
HARMLESS_FLAG = re.compile(
    rf"{NOT_DRAWN.pattern}|backflush|retrograd|urgent|dringend|priorit|critical|favou?rit|print"
    r"|druck|acknowledg|\b(?:fixed|firm\w*|picked|gr|ir|we|abc|xyz|late|sent|paid|checked)\b|fixiert"
    r"|goods receipt|wareneingang|tax|steuer|preferred|missing|fehlteil|overdue|positiv|allow"
    r"|substitut|ersatz|regular|regellieferant"
)
BASE_UNIT = re.compile(r"\b(?:base|basis|sku|bun)\b|stock (?:uom|qty)|basis\w*einheit|lagerma")
AVAILABLE = re.compile(r"avail|verfugbar")
BALANCE = re.compile(r"\bbal(?:ance)?\b|saldo")
UNIT = re.compile(r"\b(?:units?|uom|um|u m|me|meh|meins)\b|einh")
_PLANTS = ("plant", "plnt", "werk", "werks", "company")
_WORD_BREAKS = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z][a-z])")


def words(header: str) -> str:
    """The header's folded words, with a space between them, for the patterns above."""
    return fold(_WORD_BREAKS.sub(" ", header[:MAX_COMPARED]))


def says(pattern: re.Pattern[str], header: str) -> bool:
    return bool(pattern.search(words(header)))


def plant_columns(texts: Sequence[str], among: Sequence[int]) -> list[int]:
    """The indexes of the headers that name a plant, and after them those that name a company."""
    return [index for key in _PLANTS for index in among if name_key(texts[index]) == key]
