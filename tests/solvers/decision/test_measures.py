import numpy as np
import pytest

from solvers.core.objective import Objective, Sense, minimised
from solvers.decision import indicators
from solvers.decision.indicators import topsis

STAIRS = np.array([[0.0, 1.0], [0.25, 0.5], [1.0, 0.0]])


def test_topsis_gives_the_ranking_that_sarrafha_published():
    means = np.array(
        [
            [1.28427e12, 73_483_913_833, 0.27, 212_340_000_000, 22.7],
            [7.36849e11, 39_495_639_795, 1.31, 103_911_000_000, 24],
            [1_344_494_550, 2_197_998_398, 1.63, 108_792_174.6, 31.6],
        ]
    )
    found = topsis(means, [True, False, False, False, True])
    assert found.round(5).tolist() == [0.46269, 0.47344, 0.53731]


def test_topsis_does_not_choose_between_equals():
    assert topsis(np.array([[0.0, 2.0], [0.0, 2.0]]), [True, False]).tolist() == [0.5, 0.5]


def test_measures_of_a_front_worked_by_hand():
    assert indicators.hypervolume(STAIRS) == pytest.approx(0.25 * 0.1 + 0.75 * 0.6 + 0.1 * 1.1)
    assert indicators.mean_ideal_distance(STAIRS) == pytest.approx((2 + 0.3125**0.5) / 3)
    assert indicators.diversity(STAIRS) == pytest.approx(2**0.5)
    assert indicators.spacing(STAIRS) == pytest.approx(np.std([0.75, 0.75, 1.25], ddof=1))
    assert indicators.igd_plus(STAIRS[[0, 2]], STAIRS) == pytest.approx(0.5 / 3)


def test_fronts_share_one_scale_and_noise_is_no_range():
    first, second = indicators.normalised([np.array([[10, 5.0]]), np.array([[30, 5 + 1e-12]])])
    assert (first.tolist(), second.tolist()) == ([[0, 0]], [[1, 0]])


def test_maxima_are_turned_and_totals_left_out():
    objectives = [
        Objective("cost", "", ""),
        Objective("service", "", "", Sense.MAX),
        Objective("total", "", "", derived=True, decides=False),
    ]
    assert minimised(objectives, np.array([[1.0, 2, 3]])).tolist() == [[1, -2]]


def test_plans_within_half_a_percent_count_as_one():
    points = np.array([[0, 1000], [4, 996], [6, 995], [1000, 0.0]])
    assert indicators.count_distinct(points) == 3


def test_an_empty_front_has_no_volume_and_no_distances():
    (empty,) = indicators.normalised([np.empty((0, 2))])
    assert (indicators.hypervolume(empty), indicators.count_distinct(empty)) == (0, 0)
    assert np.isnan([indicators.spacing(empty), indicators.igd_plus(empty, STAIRS)]).all()


def test_a_sampled_hypervolume_is_close_to_the_exact_one(monkeypatch):
    points = np.random.default_rng(0).dirichlet(np.ones(5), 40)
    exact = indicators.hypervolume(points)
    monkeypatch.setattr(indicators, "EXACT_POINTS", 10)
    assert indicators.hypervolume(points) == pytest.approx(exact, rel=1e-3)
