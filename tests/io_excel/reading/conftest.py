import pytest

from tests.io_excel.reading.books import Reading, brewery, save


@pytest.fixture
def read(tmp_path):
    def saved_and_read(sheets, edit=None, **how):
        return Reading(save(tmp_path / "book.xlsx", sheets, edit), **how)

    return saved_and_read


@pytest.fixture
def clean(tmp_path):
    return Reading(save(tmp_path / "clean.xlsx", brewery())).tables()
