"""What every model promises the evolutionary methods."""

from pathlib import Path

import numpy as np
import pytest

from io_excel.jobs.open import open_book
from io_excel.jobs.solve import solve
from solvers import registry
from solvers.core.options import RunOptions
from solvers.engines.methods import EVOLUTIONARY_METHODS
from solvers.engines.pool import InlinePool


@pytest.fixture(scope="module", params=registry.MODELS, ids=lambda model: model.slug)
def opened(request):
    return open_book(request.param.example(), Path("example.xlsx"))


def test_any_genes_make_a_plan_that_keeps_the_rules_whatever_came_before(opened):
    model, data = opened.model, opened.data
    (genome_of,) = {
        method.search.keywords["genome_of"]
        for method in model.methods
        if method.name in EVOLUTIONARY_METHODS
    }
    genome = genome_of(data)
    size = genome.starts.shape[1]
    genes = [np.zeros(size), np.ones(size), *np.random.default_rng(0).random((2, size))]
    verdicts = [model.evaluate(data, genome.decode(each)) for each in genes]
    assert [verdict.broken_rules for verdict in verdicts] == [()] * len(genes)
    assert len({verdict.values for verdict in verdicts}) > 1
    assert model.evaluate(data, genome_of(data).decode(genes[-1])) == verdicts[-1]
    assert ((genome.starts >= 0) & (genome.starts <= 1)).all()


@pytest.mark.parametrize("method", EVOLUTIONARY_METHODS)
def test_each_method_finds_plans(opened, method):
    # The methods differ only in breeding, which knows no model, so one of them breeds here.
    parameters, steps = {"population": 4}, 2 if method == "nsga3" else 1
    front = solve(opened, RunOptions(None, steps, 1, method, parameters), InlinePool())
    assert front.plans, front.message
    for plan in front.plans:
        assert opened.model.evaluate(opened.data, plan.decisions).broken_rules == ()
