import numpy as np
import pandas as pd

from tests.solvers.ideal_stock.sites import location, material, opened


def report():
    rows = [
        material("Safe", 2.5, 1, Current_stock=80),
        material("Tight", 4, 2, Current_stock=10),
        material("Late", 5, 0, Current_stock=0),
        material("Now", 0, 0, Current_stock=0),
    ]
    cold = location("cold", 400, Freezer_capacity=100, Freezer_energy=10, cost=8)
    site = opened([cold], rows, {row["Material"]: [10] * 10 for row in rows})
    return site.model.report(site.data, np.array([100.0, 35, 20, 15]))


def test_targets_have_their_cover_state_and_safety_stock():
    assert report().table("Stock targets").frame.drop(columns="Locked").to_numpy().tolist() == [
        ["Safe", 100, 10, "covered", 80],
        ["Tight", 35, 3, "tight", 0],
        ["Late", 20, 2, "late", 0],
        ["Now", 15, 1, "covered", 15],
    ]


def test_the_gravest_come_first_with_the_target_that_would_cover_them():
    first = report().tables[0]
    assert first.is_alert
    assert first.frame[["Material", "Covered at", "Runs out"]].to_numpy().tolist() == [
        ["Late", 40, pd.Timestamp("2027-03-03")],
        ["Tight", 50, pd.Timestamp("2027-03-04")],
    ]
    assert report().table("Cover").frame["Change"].tolist() == [20, 25, 20, 15]


def test_a_location_shows_its_fill_and_its_point_on_the_energy_curve():
    (row,) = report().table("Location fill").frame.to_numpy().tolist()
    assert row == ["Store", "cold", 170, 400, 0.425, 22, 3.4, 2]
    curve = report().charts[-1].frame
    assert curve.dropna()[["Stock", "This plan"]].to_numpy().tolist() == [[170, 22]]
    assert curve["Stock"].iloc[[0, -1]].tolist() == [0, 400]
