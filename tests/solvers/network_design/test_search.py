import numpy as np
import pytest

from io_excel.jobs.editing import open_edited
from io_excel.jobs.open import open_book, open_workbook
from solvers.core.edits import apply_edit
from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.decision.picking import pick
from solvers.decision.what_if import what_if_templates
from solvers.engines.polishing import complete_solution, solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.network_design.evaluate import KEYS, evaluate
from solvers.models.network_design.formulation import Formulation
from solvers.models.network_design.search.choices import Choices
from solvers.models.network_design.search.decoder import Decoder, PriorityGenome
from solvers.models.network_design.search.infeasibility import explain_infeasibility, presolve_cause
from tests.shared import shared_file
from tests.solvers.common.layouts import rows, solved
from tests.solvers.network_design.networks import CHAIN, MAKING, chain, drawn, sites


def gene_count(network):
    return PriorityGenome(network).starts.shape[1]


@pytest.mark.parametrize("seed", range(30))
def test_the_milp_the_decoder_and_the_evaluator_agree(seed):
    network, random = drawn(seed, real=seed >= 24).data, np.random.default_rng(seed)
    weights = random.random(4) * [1, 1, 60, 1]
    whole, goal = Formulation(network), Goal(dict(zip(KEYS, weights, strict=True)))
    best, decoder = solve_and_polish(whole.model, goal, SolveLimits()), Decoder(network)
    genes = random.random((12, gene_count(network)))
    layouts = [decoder.decode(Choices.from_genes(network, each)) for each in genes]
    if best.status is SolveStatus.INFEASIBLE:
        assert layouts == [None] * len(genes)
        assert presolve_cause(network) or explain_infeasibility(network)
        return
    verdict = evaluate(network, whole.decisions(best.values))
    assert verdict.broken_rules == ()
    assert weights @ verdict.values == pytest.approx(best.objective, rel=1e-7)
    for layout in layouts:
        verdict = evaluate(network, layout)
        assert verdict.broken_rules == ()
        # So the MILP's bounds cut off no plan that matters.
        same_choices = complete_solution(
            whole.model, whole.start_values(layout), goal, SolveLimits()
        )
        assert same_choices.objective <= weights @ verdict.values * (1 + 1e-7)


@pytest.mark.parametrize("seed", (0, 1, 4))
def test_any_rows_of_a_sound_plan_can_be_locked(seed):
    book, random = drawn(seed, real=True), np.random.default_rng(seed)
    genes = random.random((4, gene_count(book.data)))
    sound = Decoder(book.data).decode(Choices.from_genes(book.data, genes[0]))
    tables = book.model.plan_tables(book.data, sound)
    tables = {
        name: each.assign(Locked=random.random(len(each)) < 0.3) for name, each in tables.items()
    }
    network = open_book(book.book.changed(tables=tables), book.path).data
    assert presolve_cause(network) == "" and evaluate(network, sound).broken_rules == ()
    whole, decoder = Formulation(network), Decoder(network)
    best = solve_and_polish(whole.model, Goal({"total_cost": 1.0}), SolveLimits())
    plans = [decoder.decode(Choices.from_genes(network, each)) for each in genes]
    for plan in (whole.decisions(best.values), *plans):
        verdict = evaluate(network, plan)
        assert verdict.broken_rules == () and verdict.values[0] >= best.objective * (1 - 1e-7)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_pick_is_the_cheapest_with_the_best_service(method):
    book = chain()
    front = solved(book, steps=24, method=method)
    # One lot of 20, of which 10 wait at the plant: 160 + 7 + 20 × 11 + 5.
    cost, _, shortage, _ = front.plans[pick(book.model, book.data, front.plans)].values
    assert (cost, shortage) == pytest.approx((392, 0), abs=1e-4)
    assert front.best("total_cost") == 160


@pytest.mark.parametrize(("status", "is_open"), [("open", True), ("closed", False)])
def test_a_status_holds_in_every_plan(status, is_open):
    front = solved(chain(Sites=sites(E=status)))
    assert {bool(plan.decisions.open[3]) for plan in front.plans} == {is_open}


def test_a_site_that_a_plan_does_not_use_is_closed():
    network = chain().data
    layout = Decoder(network).decode(Choices.from_genes(network, np.ones(gene_count(network))))
    assert network.sites.name[layout.open].tolist() == ["S", "P", "E"]


def test_the_search_works_inside_a_limit():
    front = solved(chain(), steps=16, limits=(Limit("total_cost", high=340),))
    # A lot of q above 10 costs 167 + 11 q, and 0.5 for each unit that waits.
    assert front.best("shortage") == pytest.approx(20 - 178 / 11.5, rel=1e-6)
    assert front.values[:, 0].max() <= 340


@pytest.mark.parametrize(
    ("settings", "tables", "cause"),
    [
        ({"Minimum coverage": 0.5}, {"Rates": CHAIN["Rates"][:3]}, "C wants Bread, which no lane"),
        ({"Most depots": 1}, {"Sites": sites(D="open", E="open")}, "2 depots must be open"),
        (
            {"Minimum coverage": 0.75},
            {"Production": rows(MAKING, ("P", "Bread", 1, 0, 0, 0, 6.1))},
            "C gets 61% of its Bread in period 1, and Minimum coverage is 75%",
        ),
        (
            {"Clear backorders": True, "Lost share": 0},
            {"Production": rows(MAKING, ("P", "Bread", 1, 0, 0, 0, 8))},
            "C still lacks 4 of Bread",
        ),
        ({}, {"Stock": rows("Site,Item,Quantity", ("D", "Bread", 30))}, "has room for 25"),
    ],
)
def test_where_no_plan_exists_the_cause_is_named(settings, tables, cause):
    front = solved(chain(settings, **tables))
    assert front.status is Status.INFEASIBLE
    assert cause in front.message


def test_a_limit_that_no_plan_keeps_is_not_blamed_on_the_coverage():
    book = chain({"Minimum coverage": 0.5})
    front = solved(book, method="exact", limits=(Limit("total_cost", high=1),))
    assert front.message == "No plan exists inside the limits. Ease a limit."


@pytest.mark.parametrize(("name", "optimum"), [("cap41", 1_040_444.375), ("cap131", 793_439.5625)])
def test_the_published_optima(name, optimum):
    front = solved(open_workbook(shared_file(f"cases/design-{name}.xlsx")), steps=40)
    assert front.status is Status.PROVEN
    assert front.values[:, 0].tolist() == [optimum]


def test_the_what_if_forces_a_site_where_the_workbook_has_no_status():
    book = chain(Sites=[{k: v for k, v in row.items() if k != "Status"} for row in sites()])
    force = next(each for each in what_if_templates(book.book) if each.title == "Force a site")
    assert force.parameters[0].choices == tuple("SPDE")
    edit = force.edit(book.book, {"Site": "D", "Status": "closed"})
    forced = open_edited(book, apply_edit(book.book, edit), [edit])
    assert forced.data.candidates.forced_closed.tolist() == [False, False, True, False, False]
