"""One spelling for each currency."""

from __future__ import annotations

_CODES = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD", "₹": "INR", "ZŁ": "PLN", "KČ": "CZK"}
_SHARED_SIGNS = {
    "$": "CAD AUD NZD MXN SGD HKD TWD ARS CLP COP",
    "¥": "JPY CNY RMB",
    "KR": "SEK NOK DKK ISK",
    **{"CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD"},
    **{"S$": "SGD", "R$": "BRL", "₩": "KRW", "₽": "RUB", "₺": "TRY", "₪": "ILS", "฿": "THB"},
}


def currency_code(text: str) -> str:
    """A currency in capitals, with a well-known sign turned into its ISO code."""
    name = text.strip().upper()
    return _CODES.get(name, name)


def may_mean(sign: str, currency: str) -> bool:
    """Whether a sign or code may stand for the currency, as $ may for CAD."""
    code = currency_code(currency)
    shared = _SHARED_SIGNS.get(sign.strip().upper().removesuffix("."), "")
    return code == currency_code(sign) or code in shared.split()
