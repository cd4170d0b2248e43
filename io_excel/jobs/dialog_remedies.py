"""The reader's remedies, as they are carried out in the dialog that matches the exports."""

from __future__ import annotations

import re

_ANYWHERE = {
    r"(Only where|Encoding|Decimal mark|Date order) in Sources": r"\1",
    r"Fill in Production or Requirements, or enter Days in Settings\.": (
        "Under Exports, add the file with the needs, and choose Requirements or Production as its "
        "Table. To plan without needs, enter Days in Settings."
    ),
}
_IN_EXPORTS = {
    r"Enter [^=]+=.* or .* under Columns in Sources\.$": "Choose the right one under Read as.",
    r", enter [^=]+=.* under Columns in Sources\.( If not, .*)?$": ", choose that under Read as.",
    r"Rename it to say which\.": "Choose which under Read as.",
    r"(Add it(, or rename .*)?\.) Or map it under Columns in Sources.*": (
        "Choose its header under Read as, or give all rows the same one with Add a value."
    ),
    r"Or map it under Columns in Sources.*": "Or give all rows the same one with Add a value.",
    r", rename it\.": ", choose that under Read as.",
    r"If it is right, name it .*": "If it is right, say so at the top.",
    r"Convert the numbers, and name it .*": "Choose another header for it under Read as.",
    r"map it under Columns or Only where in Sources": "use it under Read as or Only where",
    r'add (\w+)="(\w+)" to Columns in Sources': r"give it the \1 \2 with Add a value",
}


def in_dialog_words(message: str, is_in_export: bool) -> str:
    """The message, pointing to the dialog's controls. An own sheet has no Read as."""
    for remedy, instead in (_IN_EXPORTS | _ANYWHERE if is_in_export else _ANYWHERE).items():
        message = re.sub(remedy, instead, message)
    return message
