import numpy as np
import pytest

from io_excel.writing.number_formats import for_numbers
from solvers.core.schema import Kind


@pytest.mark.parametrize(
    ("values", "kind", "formats"),
    [
        ([1200, 3], Kind.NUMBER, ["#,##0", "#,##0"]),
        ([1200, 3.5], Kind.NUMBER, ["#,##0.0", "#,##0.0"]),
        ([1200, 1234.5678], Kind.MONEY, ["#,##0.00", "#,##0.00"]),
        ([5.25, 0.00042], Kind.NUMBER, ["#,##0.00", "#,##0.00000"]),
        ([5, 1e-13], Kind.NUMBER, ["#,##0", "#,##0"]),
        ([0.2, 0.125], Kind.SHARE, ["0.0%", "0.0%"]),
    ],
)
def test_a_column_lines_up_and_hides_no_small_value(values, kind, formats):
    assert for_numbers(np.array(values, dtype=float), kind).tolist() == formats
