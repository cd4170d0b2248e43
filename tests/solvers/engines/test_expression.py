import numpy as np
import pytest

from solvers.engines.linear import LinearModel

FACTORS = np.array([2.0, 0.0, -1.5, 4.0])
MASK = np.arange(24).reshape(2, 3, 4) % 5 < 2


@pytest.mark.parametrize(
    "operation",
    [
        lambda x: x[1, ::-1],
        lambda x: x[[1, 1, 0], :, [3, 3, 0]],
        lambda x: x[MASK],
        lambda x: x[0, 1, 2],
        lambda x: x[:, :0].sum(axis=1),
        lambda x: x.sum(),
        lambda x: (x * FACTORS).sum(axis=(0, 2)),
        lambda x: FACTORS - x.sum(axis=1)[:, None] / 4 + x,
        lambda x: MASK * x[0, 0] - MASK,
        lambda x: (x.sum(axis=0) + x[1] - x[0])[1:, None] * FACTORS[:, None],
    ],
)
def test_an_expression_behaves_as_the_array_of_its_values(operation):
    model = LinearModel()
    block = model.variables((2, 3, 4), lower=np.where(MASK, 7, 0), upper=7, unit=FACTORS + 2) + 1
    values = np.random.default_rng(0).random(model.column_count)
    expected = operation(block.value(values))
    for expression in (operation(block), operation(block).merged()):
        assert expression.shape == np.shape(expected)
        assert expression.value(values) == pytest.approx(expected)


def test_previous_and_spread_move_cells():
    block = LinearModel().variables((2, 3)) + 10
    values = np.arange(6.0)
    assert block.previous().value(values).tolist() == [[0, 10, 11], [0, 13, 14]]
    assert block.spread((2, 2), 1, [0, 1, 1]).value(values).tolist() == [[0, 0], [23, 52]]


def test_a_cell_whose_bounds_meet_takes_no_column():
    block = LinearModel().variables(3, lower=[0, 2, 0], upper=[1, 2, 1])
    assert block.columns.tolist() == [0, -1, 1]
    with pytest.raises(ValueError, match="more than one"):
        _ = block.sum().columns
