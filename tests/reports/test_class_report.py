"""The report on the class: its counts, its examples, and that it names no one."""

import re
from dataclasses import asdict, replace

import pytest
from bs4 import BeautifulSoup

from course.grading.results import GRADED, Answer, Result
from course.lms.ipynb import Cell
from course.lms.submission import Person, Submission
from course.marks.entries import Entry, Tick, override_item
from course.marks.scores import score_of
from course.marks.stored_homework import StoredHomework, StoredItem
from course.reports.class_report import ClassReport
from course.reports.examples import anonymous_example
from tests.students import PIXEL

ITEMS = [
    StoredItem(1, "Treats $x \\ge 0$.", "", "", "", ""),
    StoredItem(3, "Treats $x < 0$.", "thm", "Theorem 1.2", "a.html#thm", "https://x.test/a#thm"),
]
RARE = "The value {} came up too rarely."


@pytest.fixture
def stored(homework):
    """The small set: `die` is worth 3, `scale` 2 and 1, and `proof` 4, with a scheme."""
    stored = StoredHomework.from_book(homework)
    return replace(
        stored, exercises=[*stored.exercises[:2], replace(stored.exercises[2], items=ITEMS)]
    )


def failed(message, code="def die(n, rng):\n    return 1", cause="wrong answer"):
    return Answer(0, cause, message, PIXEL, cells=[asdict(Cell(1, "code", code))])


def ticked(*earned):
    ticks = tuple(Tick(i.points, i.text, i.label, e) for i, e in zip(ITEMS, earned, strict=True))
    return Entry(f"{sum(tick.points for tick in ticks if tick.earned)}", "Ada, look", ticks=ticks)


def page_for(stored, students):
    """Each student is a name, their answer to `die`, and the marker's entries."""
    report = ClassReport(stored)
    for name, die, entries in students:
        answers = {"die": die, "scale": Answer(2, "passed"), "proof": Answer(needs_marking=True)}
        result = Result(GRADED, f"{name}.ipynb", answers=answers) if die else Result("no notebook")
        report.add_student(
            Submission(name, student=name), result, score_of(stored, result, entries)
        )
    return BeautifulSoup("".join(report.page()), "html.parser")


def words(element):
    return " ".join(element.get_text(" ").split())


@pytest.fixture
def page_of_class(stored):
    passed = Answer(3, "passed")
    return page_for(
        stored,
        [
            ("Ada", passed, {"proof": ticked(True, True)}),
            ("Ben", failed(RARE.format(6)), {"proof": ticked(True, False)}),
            ("Cem", failed(RARE.format(1), "die = 0"), {"proof": Entry("0")}),
            ("Dev", failed("IndexError: no", cause="error"), {"proof": Entry("2")}),
            ("Eve", failed("Too slow."), {override_item("die"): Entry("3")}),
            ("Fay", None, {}),
        ],
    )


def test_the_scores_and_what_is_not_final(page_of_class):
    bars = [bar["aria-label"] for bar in page_of_class.select(".histogram li")]
    counts = {int(bar.split()[0]): int(bar.split()[2]) for bar in bars}
    assert counts == dict.fromkeys(range(11), 0) | {9: 1, 3: 1, 2: 1, 4: 1, 5: 1}
    text = words(page_of_class.main)
    assert "The median is 4 of 10" in text and "The work of 1 more could not be graded" in text
    assert "not finished for 1 student." in text


def test_failures_of_one_kind_are_counted_together_with_one_example(page_of_class):
    die = page_of_class.find(id="die")
    assert "Passed: 40% (2 of 5)" in words(die)  # one of them by the marker's decision
    assert [words(h) for h in die.select("h4")] == ["2 students: wrong answer", "1 student: error"]
    assert (die.pre.text, die.select_one(".message").text) == ("die = 0", RARE.format(1))


def test_missed_items_link_to_the_book(page_of_class):
    proof = page_of_class.find(id="proof")
    rows = proof.select("tr:has(td)")
    assert [words(row.td) for row in rows] == ["67% (2 of 3)", "33% (1 of 3)"]
    assert (rows[0].a["href"], words(rows[0].a)) == (ITEMS[1].address, "Taught in: Theorem 1.2")
    assert "The mean mark is 1.75 of 4" in words(proof) and "Still to be marked: 1" in words(proof)
    assert "5 students wrote nothing" in words(page_of_class.find(id="scale"))


def test_no_name_or_comment_is_shown(page_of_class):
    assert not re.search(r"\b(Ada|Ben|Cem|Dev|Eve|Fay)\b", str(page_of_class))


@pytest.mark.parametrize(
    "code",
    [
        "# by Zoë O'Neil, with Kim\nx = 1",
        'def f():\n    """Zoë and Kim wrote this."""\n    return 1',
        "zoe_sampler = oneilDraws = ZOE = 1",
        "print('Zoe\u0308 ONeil, zoeoneil, id 204817, zo99@x.test')",
        "def f(:  # Zoë and Kim",
    ],
)
def test_an_example_loses_its_authors_name_however_it_is_written(code):
    zoe = Submission("Zoë O'Neil", "204817", people=(Person("Zoë O'Neil", email="zo99@x.test"),))
    example = anonymous_example(zoe, failed("NameError: name 'zoe_draws' is not defined", code))
    assert not re.search(r"zo|neil|kim|204817", example.message + example.code, re.IGNORECASE)
    assert example.plot == "" and "_draws" in example.message


def test_the_example_is_one_in_which_nothing_had_to_be_hidden(stored):
    students = [("Max", failed("No.", "max(x)"), {}), ("Ida", failed("No.", "y = max(x)"), {})]
    assert page_for(stored, students).pre.text == "y = max(x)"


def test_students_text_stays_text(stored):
    attack = "</pre><script>alert(1)</script><img src=x>"
    page = page_for(stored, [("Ada", failed(attack, f"x = {attack!r}"), {})])
    assert attack in page.pre.text and page.select_one(".message").text == attack
    assert not page.select("script") and len(page.select("img")) == 1


def test_a_class_with_nothing_graded(stored):
    assert "0 students" in words(page_for(stored, [("Ada", None, {})]).main)


def test_every_run_writes_it(instructor):
    instructor.run({"ada.ipynb": b"3 2 proof", "ben.ipynb": b"0 2"})
    path = instructor.out / "report.html"
    assert str(path) in instructor.said and "not marked yet" in path.read_text(encoding="utf-8")
    instructor.enter("4")
    instructor.run()
    assert "Full marks: 100% (1 of 1)" in words(BeautifulSoup(path.read_bytes(), "html.parser"))


def test_it_opens_offline_and_fits_a_phone(page_of_class, page, tmp_path):
    (tmp_path / "report.html").write_text(str(page_of_class), encoding="utf-8")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 390 and page.blocked == []
    heights = [bar.bounding_box()["height"] for bar in page.locator(".bar").all()]
    assert heights[0] == 0 and heights[9] > 100
