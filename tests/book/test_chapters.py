"""What the landing page promises of every chapter, and what the bibliography says we read."""

import re
from collections import Counter

import pytest

from course.book import syntax
from course.slicing.statements import split
from tests.support import BOOK, ROOT

CHAPTERS = sorted((ROOT / "chapters").glob("[0-9]*.md"))


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_examples_and_warm_ups(path):
    texts = [cell.source for cell in syntax.read_page(path).cells if cell.cell_type == "markdown"]
    found = [syntax.directive(node) for text in texts for node in syntax.walk(text)]
    counts = Counter(directive.name for directive in found if directive)
    assert counts["prf:example"] >= 2
    assert counts["warm-up"] >= 4


def core_and_further_topics(path):
    """The text up to the first further topic, and the text from there on."""
    text = path.read_text(encoding="utf-8")
    start = re.search(r"^(\(.*\)=\n)?## Further topic: ", text, re.MULTILINE)
    return (text[: start.start()], text[start.start() :]) if start else (text, "")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_says_what_it_needs_and_ends_its_core_with_a_summary(path):
    core, further = core_and_further_topics(path)
    assert re.search(r"Before you start\n.*\*\*You need\*\*.*\*\*The core\*\*", core, re.DOTALL)
    titles = re.findall(r"^## (.*)", core + further, re.MULTILINE)
    after_summary = titles[titles.index("Summary") + 1 :]
    topics = [title for title in titles if title.startswith("Further topic: ")]
    assert after_summary == [*topics, "Sources", "Further reading"]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_no_core_cites_a_result_of_a_further_topic(path):
    optional = "\n".join(core_and_further_topics(chapter)[1] for chapter in CHAPTERS)
    labels = re.findall(r"^(?::label: |\$\$ \()([\w-]+)", optional, re.MULTILINE)
    cited = re.findall(r"\{(?:prf:ref|eq)\}`([\w-]+)`", core_and_further_topics(path)[0])
    assert labels and cited
    assert set(cited) & set(labels) == set()


def test_the_bibliography_names_every_work_that_was_read():
    page = (ROOT / "chapters" / "bibliography.md").read_text(encoding="utf-8")
    fields = {key: entry.fields for key, entry in BOOK.bibliography.items()}
    unread = {key for key in fields if fields[key]["keywords"] == "unread"}
    assert set(re.findall(r"{cite:t}`(\w+)`", page)) == fields.keys() - unread
    assert [key for key in unread if not fields[key].get("foundin")] == []


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_no_hidden_cell_changes_the_draws_of_a_later_cell(path):
    """The page and the notebooks lack the hidden cells, and should print what the book does."""
    read_by_function, drew_in_hiding = {}, ""
    for cell in syntax.read_page(path).cells:
        if cell.cell_type != "code":
            continue
        is_hidden = "remove-cell" in cell.metadata.get("tags", [])
        for statement in split("cell", cell.source):
            names = set(statement.uses)
            for name in statement.uses:
                names |= read_by_function.get(name, set())
            if statement.is_definition:
                for name in statement.uses_later:
                    names |= {name} | read_by_function.get(name, set())
                read_by_function.update(dict.fromkeys(statement.binds, names))
            elif is_hidden and "rng" in names | statement.binds:
                drew_in_hiding = cell.source
            elif "rng" in names:
                assert not drew_in_hiding, "give this cell a generator of its own"
            elif "rng" in statement.binds:
                drew_in_hiding = ""
