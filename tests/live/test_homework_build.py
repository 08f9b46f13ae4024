"""What the build puts into the homework page, for an instructor's own book."""

from types import SimpleNamespace

import pytest
import yaml
from playwright.sync_api import expect
from sphinx.errors import ExtensionError

from course.site.leak_guard import refuse_leaks
from tests.browsing import serving
from tests.miniature import HEADER, run_in, solution_words
from tests.named_sets import add_named_sets

QUESTION = """
+++ {"exercise": "part-NUMBER", "kind": "proof", "difficulty": 1, "written": NUMBER}

## Question NUMBER

Prove it, as in [the first](#ex-20-part-1) and [the second](#ex-20-part-2).

+++ {"part": "solution"}

It is plain.
"""
LAST_QUESTION = """
+++ {"exercise": "slope", "kind": "proof", "difficulty": 1, "written": 1}

## A slope

```{code-cell} ipython3
import matplotlib.pyplot as plt
from condbern.teaching import explore


def draw(slope):
    plt.plot([0, 1], [0, slope])


explore(draw, alt="A line that grows steeper as the slope rises.", slope=[1, 2])
```

### What to do

Explain the picture.

+++ {"part": "solution"}

It is ownprose.

### A longer argument

It is ownsection.
"""


@pytest.mark.slow
def test_a_book_with_its_own_set_a_project_and_an_omitted_chapter(book, page):
    add_named_sets(book)
    questions = [QUESTION.replace("NUMBER", str(number)) for number in range(1, 11)]
    own_set = "".join([HEADER, "# Our own\n", *questions, LAST_QUESTION])
    (book / "exercises" / "20-our-own.md").write_text(own_set, encoding="utf-8")
    toc = book / "_toc.yml"
    lab = "      - file: exercises/lab1"
    toc.write_text(toc.read_text().replace(lab, f"      - file: exercises/20-our-own\n{lab}"))
    config = yaml.safe_load((book / "_config.yml").read_bytes())
    config["sphinx"]["config"]["omitted_chapters"] = [2]
    (book / "_config.yml").write_text(yaml.safe_dump(config))
    run_in(book, "-m", "course", "build")
    site = book / "_build" / "html"

    source = (site / "exercises" / "homework.html").read_text(encoding="utf-8")
    published = {
        *solution_words("coins"),
        "ownprose",
        "ownsection",
        "practicesolution",
        "labanswer",
    }
    never = {"coinsgrading", "modelreport", "practicescheme", "finalquestion", "exam2"}
    assert [word for word in published | never if word in source] == []
    assert "exercises/homework" not in (site / "searchindex.js").read_text(encoding="utf-8")

    with serving(site) as url:
        page.goto(f"{url}exercises/homework.html?exercises=exam1.2,project1,20.11,20.10,20.2,2.1")
        expect(page.locator(".homework-problems")).to_contain_text("no exercise “2.1” on this site")
        expect(page.locator(".homework-table a")).to_contain_text(
            ["20.2:", "20.10:", "20.11:", "(project1.1)", "(project1.2)", "(exam1.2)"]
        )
        expect(page.locator(".homework-total")).to_have_text(f"{2 + 10 + 1 + 2 + 4 + 8}")
        tenth = page.locator('.homework-exercise[data-number="20.10"]')
        links = [link.get_attribute("href") for link in tenth.locator("p a").all()]
        assert links == ["20-our-own.html#ex-20-part-1", "#ex-20-part-2"]
        tenth.get_by_role("link", name="the second").hover()
        expect(page.get_by_role("dialog", name="Preview")).to_contain_text("Question 2")

        last = page.locator('.homework-exercise[data-number="20.11"]')
        expect(last).to_contain_text("Explain the picture.")
        last.get_by_role("button", name="2", exact=True).click()
        expect(last.locator(".explore-setting")).to_have_text("Shown for slope = 2.")
        expect(page.get_by_role("button", name="Run with my answers")).to_have_count(2)


def test_a_solution_that_the_site_publishes_is_still_a_leak_in_the_homework_page(book, tmp_path):
    solution = "The practicesolution pairs each face with its opposite, which gives 7/2."
    pages = tmp_path / "site" / "exercises"
    pages.mkdir(parents=True)
    config = SimpleNamespace(withheld_sets=[])
    app = SimpleNamespace(srcdir=add_named_sets(book), outdir=pages.parent, config=config)
    (pages / "exam1-practice.html").write_text(f"<p>{solution}</p>")
    refuse_leaks(app, None)
    (pages / "homework.html").write_text(f"<template><p>{solution}</p></template>")
    with pytest.raises(ExtensionError, match=r"homework\.html would give away the solution"):
        refuse_leaks(app, None)
    assert [path.name for path in pages.iterdir()] == ["exam1-practice.html"]
