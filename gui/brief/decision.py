"""What the PDF says of the selected plan and of the alternatives to it."""

from __future__ import annotations

from PySide6.QtCore import QDate

from gui import formats, search_words, trade_words
from gui.brief import markup
from gui.state import offers
from gui.state.choice import Choice
from solvers.core.objective import position
from solvers.core.plan import Plan

MOST_ALTERNATIVES = 6
MOST_NOTE = 1200


def decision(choice: Choice, plan: Plan) -> str:
    opened, pin = choice.opened, choice.pin_of(plan)
    assert opened is not None and opened.model is not None
    today = formats.shown(QDate.currentDate().toPython())
    named = [other for other in choice.named if other is not plan]
    return "".join(
        [
            markup.heading(choice.title(plan), 1),
            markup.paragraph(f"{opened.path.name} · {opened.model.name} · {today}", muted=True),
            markup.heading("The decision"),
            markup.paragraph(pin.note if pin else "", most=MOST_NOTE),
            *(
                markup.paragraph(
                    _trade(choice, plan, other), f"Against {formats.with_breaches(other)}:"
                )
                for other in named
            ),
            _objectives(choice, [plan, *named]),
        ]
    )


def grounds(choice: Choice, plan: Plan) -> str:
    objectives, priorities, best = choice.objectives, choice.priorities, choice.recommended
    limits = [
        formats.limit_text(objectives[position(objectives, key)], limit)
        for key, limit in choice.limits.items()
    ]
    wishes = [
        f"{each.name} matters {'more' if step > 0 else 'less'}"
        for each in objectives
        if (step := priorities.steps.get(each.key))
    ] + [
        f"{each.name} aimed at {formats.amount(target, each.kind, each.unit)}"
        for each in objectives
        if (target := priorities.targets.get(each.key)) is not None
    ]
    found = formats.counted(len(choice.plans), "plan")
    if choice.limits:
        found += f", of which {formats.fixed(int(choice.inside.sum()), 0)} inside the limits"
    facts = [found if choice.front else "Not run", search_words.proof(choice.front, plan)]
    if best is not None:
        facts.append(f"{'This plan' if best is plan else best.title} is the recommended one")
    if plan in choice.plans and plan not in choice.plans_inside():
        limits.append("this plan is outside them")
    lines = {"Search:": ". ".join(filter(None, facts)), "Limits:": "; ".join(limits) or "None"}
    lines["Priorities:"] = "; ".join(wishes)
    return markup.heading("How it was chosen") + "".join(
        markup.paragraph(f"{text}.", lead) for lead, text in lines.items() if text
    )


def alternatives(choice: Choice, plan: Plan) -> str:
    """The planner's own pins come before the shortlist."""
    listed: dict[str, offers.Offer] = {}
    for offer in (*offers.pinned(choice), *offers.shortlisted(choice)):
        listed.setdefault(offer.plan.title, offer)
    others = [offer for title, offer in listed.items() if title != plan.title]
    shown, parts = others[:MOST_ALTERNATIVES], [markup.heading("The alternatives")]
    if not shown:
        return parts[0] + markup.paragraph("No other plan was pinned, or really differs.")
    parts.append(markup.paragraph(f"Each against {plan.title}.", muted=True))
    for offer in shown:
        pin = choice.pin_of(offer.plan)
        words = _trade(choice, offer.plan, plan) + (
            f" Note: {pin.note}" if pin and pin.note else ""
        )
        lead = ", ".join(filter(None, (offer.plan.title, offer.headline)))
        parts.append(markup.paragraph(words, f"{lead}:"))
    parts.append(_objectives(choice, [plan, *(offer.plan for offer in shown)]))
    return "".join(parts) + markup.and_more(len(others), len(shown), "in the window")


def _trade(choice: Choice, plan: Plan, other: Plan) -> str:
    return trade_words.sentence(choice.objectives, choice.values_of(plan), choice.values_of(other))


def _objectives(choice: Choice, plans: list[Plan]) -> str:
    rows = [
        [
            formats.with_unit(each),
            *(markup.Number(formats.amount(choice.values_of(p)[axis], each.kind)) for p in plans),
        ]
        for axis in search_words.leading(choice.objectives)
        for each in [choice.objectives[axis]]
    ]
    return markup.table(["", *(plan.title for plan in plans)], rows)
