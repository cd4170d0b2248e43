"""The README and the manual hang together: links lead somewhere, and no page is left out."""

import re
from pathlib import Path

import pytest

from gui.dialogs.help import SECTIONS, anchor_of
from resources import MANUAL

README = MANUAL.parent / "README.md"
PAGES = sorted(MANUAL.glob("*.md"))


def prose(page: Path) -> str:
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


def links(page: Path) -> list[str]:
    return re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))


def leads_somewhere(page: Path, link: str) -> bool:
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not (target.is_file() and anchor):
        return target.is_file()
    return anchor in map(anchor_of, re.findall(r"(?m)^#+ (.+)", prose(target)))


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    assert [link for link in links(page) if not leads_somewhere(page, link)] == []


def test_the_readme_and_the_help_menu_list_every_page_in_the_same_order():
    contents = prose(README).partition("## Manual")[2]
    listed = re.findall(r"(?m)^\| \[.+?\]\(docs/(.+?)\.md\)", contents)
    assert listed == [name for names in SECTIONS.values() for name in names]
    assert set(listed) == {page.stem for page in PAGES if not page.stem.startswith("workbook-")}
