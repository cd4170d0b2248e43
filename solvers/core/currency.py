"""One spelling for each currency."""

from __future__ import annotations

_CODES = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD", "₹": "INR", "ZŁ": "PLN", "KČ": "CZK"}


def currency_code(text: str) -> str:
    """A currency in capitals, with a well-known sign turned into its ISO code."""
    name = text.strip().upper()
    return _CODES.get(name, name)
