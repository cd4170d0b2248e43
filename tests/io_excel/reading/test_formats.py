"""Kinds of file, damage and limits."""

import random
import re
import shutil
import subprocess
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from solvers.core.file_limits import MAX_FILE_BYTES, MAX_ROWS, MEGABYTE
from tests.io_excel.reading.books import (
    Reading,
    brewery,
    rewrite,
    save,
    save_csv,
    save_folder,
    stock,
)


@pytest.fixture
def book(tmp_path):
    return save(tmp_path / "book.xlsx", brewery())


def test_strict_prefixed_xml_without_addresses_and_with_a_wrong_size(book, clean):
    def change(xml):
        if "<sheetData>" not in xml:
            return xml
        usual = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
        xml = xml.replace(usual, 'xmlns:x="http://purl.oclc.org/ooxml/spreadsheetml/main"')
        xml = re.sub(r' r="\w+"', "", re.sub('dimension ref="[^"]+"', 'dimension ref="A1"', xml))
        return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml)

    assert Reading(rewrite(book, change).rename(book.with_suffix(".xls"))).tables() == clean


def test_a_stray_cell_in_the_far_corner_and_a_hidden_row(read, clean):
    def edit(book):
        book["Stock"]["XFD1048576"] = "x"
        book["Stock"].row_dimensions[2].hidden = True

    reading = read(brewery(), edit)
    assert reading.tables() == clean and reading.left_out[0].startswith("Stock!XFD1048576: ")


@pytest.mark.parametrize(
    ("separator", "encoding"),
    [(",", "utf-8"), (";", "cp1252"), ("\t", "utf-16"), ("|", "utf-8-sig"), (";", "utf-16-le")],
)
def test_a_folder_of_csv_files(tmp_path, clean, separator, encoding):
    folder = save_folder(tmp_path / "plan", brewery(), separator=separator, encoding=encoding)
    (folder / "logo.txt").write_bytes(bytes(range(256)))
    reading = Reading(folder)
    assert reading.tables() == clean and folder / "Stock.csv" in reading.read.files


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Stock, June\nMaterial;Warehouse;Quantity\nMalt;NA;1,5\n", [1.5]),
        ('sep=;\rMaterial;Warehouse;Quantity\r="0042";NA;2\r', [2]),
        ("Material,Warehouse,Quantity,\nMalt,NA,3,wet\n", [3]),
        ("Material,Warehouse,Quantity\nMalt,NA,4,\n", [4]),
        ("Material,Warehouse,Quantity\nMalt,NA,1,5\n", "Stock!D2: the row has 4 cells"),
        ("Material,Warehouse,Quantity,Lot\nMalt,NA,1,\nMalt,NA,1,5,\n", "Stock!E3: the row has 5"),
        ('Material,Warehouse,Quantity,Lot\nMalt,NA,1,"A\nMalt,NA,2,B\n', "Row 2 of Stock.csv"),
        ("Material,Warehouse,Quantity,Lot\nMalt,NA,1,#N/A\n", "Stock!D2: lot is the error"),
    ],
)
def test_csv_as_people_write_it(tmp_path, text, found):
    folder = save_folder(tmp_path / "plan", brewery())
    (folder / "Stock.csv").write_bytes(text.encode())
    if isinstance(found, str):
        assert Reading(folder).error().startswith(found)
    else:
        assert Reading(folder).column("Stock", "Quantity") == found


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_saved_by_libreoffice(tmp_path_factory, tmp_path, clean, suffix):
    def edit(book):
        book["Offers"].merge_cells("A2:A3")
        book["Stock"]["C2"] = "=1000+500"
        book["Stock"].move_range("A1:C3", rows=2, cols=2)

    save(tmp_path / "good.xlsx", brewery(), edit)
    save(tmp_path / "bad.xlsx", brewery(Stock=stock("=1/0")))
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "good.xlsx", "bad.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    good = Reading(tmp_path / f"good.{suffix}")
    assert good.tables() == clean and good.book.place("Stock", 0, "Quantity").cell == "E4"
    assert good.warnings == []
    assert Reading(tmp_path / f"bad.{suffix}").error().startswith("Stock!C2: quantity is the error")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"PK\x05\x06" + bytes(18), "not a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le"), "password"),
        (b"%PDF-1.7\n", "not a workbook"),
        (bytes(range(256)), "not a workbook"),
        (b"<html><body>", "web page"),
        (b"Material,Quantity\nMalt,1\n", "a folder"),
    ],
)
def test_what_is_no_workbook_gets_one_sentence(book, content, words):
    book.write_bytes(content)
    error = Reading(book).error()
    assert error.startswith("book.xlsx ") and words in error and ". " not in error


def test_a_missing_file_and_an_empty_folder(tmp_path):
    assert "does not exist" in Reading(tmp_path / "gone.xlsx").error()
    assert "no CSV file" in Reading(tmp_path).error()


def test_damage_anywhere_is_reported_or_harmless(book, clean):
    whole, chance = book.read_bytes(), random.Random(1)
    for _ in range(40):
        at = chance.randrange(len(whole))
        book.write_bytes(whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :])
        reading = Reading(book)
        assert reading.errors or reading.tables() == clean


def test_a_small_file_that_unpacks_hugely_is_refused(book):
    with ZipFile(book, "a", ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(30 * MEGABYTE))
    assert "unpacks to 30 MB" in Reading(book).error()


def test_entities_are_not_unfolded(book):
    rewrite(
        book, lambda xml: xml.replace("<worksheet ", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet ')
    )
    assert "damaged" in Reading(book).error()


def test_the_size_of_a_file_and_its_rows_are_limited(book, tmp_path):
    with book.open("ab") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    assert "limit of 100 MB" in Reading(book).error()
    folder = save_folder(tmp_path / "plan", brewery())
    (folder / "Stock.csv").write_bytes(b"a,b\n" * (MAX_ROWS + 1))
    assert "limit of 1,048,576 rows" in Reading(folder).error()


@pytest.mark.parametrize(
    ("name", "encoding", "told"),
    [
        ("Солод", "cp1251", ["warning"]),
        ("Słód", "cp1250", ["warning"]),
        ("小麦粉", "shift_jis", ["warning"]),
        ("Größe, 2 m³", "cp1252", ["warning"]),
        ("Солод", "utf-8", []),
        ("Солод", "utf-16", []),
    ],
)
def test_a_code_page_is_not_guessed_in_silence(tmp_path, name, encoding, told):
    folder = save_folder(tmp_path / "plan", brewery())
    offers = brewery()["Offers"][:2]
    offers[1][1] = name
    save_csv(folder / "Offers.csv", offers, encoding=encoding)
    problems = Reading(folder).problems
    assert [problem.severity for problem in problems] == told
    assert all(problem.message.startswith("Offers.csv is not UTF-8") for problem in problems)
