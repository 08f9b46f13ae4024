"""The marking page stores what was typed, for the student it was meant for, and nothing else."""

import time

import pytest
from playwright.sync_api import expect

from course.marking.session import MarkingSession
from course.marks.store import open_store
from tests.browsing import loopback_only
from tests.made_up import work
from tests.marking.pages import history, stored, visit

NAMES = ["ada", "bo", "cy", "di"]


@pytest.fixture
def course(quick_course):
    quick_course.grade(**{name: work(f"The proof of {name}.") for name in NAMES})
    return quick_course


@pytest.fixture
def slow_server(monkeypatch):
    """Make each answer take so long to load that the next keys arrive first."""
    answer = MarkingSession.answer
    monkeypatch.setattr(MarkingSession, "answer", lambda *a: time.sleep(0.2) or answer(*a))


@pytest.mark.parametrize("delay_ms", [0, 90])
@pytest.mark.usefixtures("slow_server")
def test_fast_typing_gives_each_student_their_own_mark(course, serve, page, delay_ms):
    visit(page, serve(course)).keyboard.type("0\n1\n2.7", delay=delay_ms)
    for key in ("Backspace", "5", "Tab", *"Ok j", "Control+Enter", "3", "Enter", "4", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("status")).to_contain_text("Nothing is left")
    page.keyboard.type("2\n")  # there is no fifth student
    expect(page.get_by_role("status")).to_contain_text("Nothing is left")
    assert stored(course) == {"ada": "0", "bo": "1", "cy": "2.5", "di": "3"}
    assert {(name, comment) for name, _, comment in history(course) if comment} == {("cy", "Ok j")}


@pytest.mark.usefixtures("slow_server")
def test_keys_that_follow_a_refused_mark_are_stored_for_nobody(course, serve, page):
    visit(page, serve(course)).keyboard.type("1\n9\n2\n3\n")
    expect(page.get_by_role("status")).to_contain_text("from 0 to 4")
    expect(page.locator("#answer")).to_contain_text("of bo")
    assert stored(course) == {"ada": "1"}


def test_two_tabs_that_disagree_show_both_entries_and_change_no_box(course, serve, page):
    server = serve(course)
    other = visit(loopback_only(page.context), server)
    visit(page, server)
    for key in ("1", "Tab", *"First"):
        page.keyboard.press(key)
    expect(other.get_by_role("button", name="Keep the other entry: 1 · First")).to_be_visible()
    expect(other.locator("#students option:checked")).to_have_text("ada ✓")
    expect(other.locator("#left")).to_have_text("3 left here, 3 in all")
    for key in (*"2.5", "Tab", *"No", "Control+Enter"):
        other.keyboard.press(key, delay=350)  # each pause is long enough for a save
    expect(other.get_by_role("status")).to_contain_text("changed elsewhere")
    expect(other.get_by_role("status")).to_be_focused()
    other.keyboard.type("3")  # this was meant for the next student
    expect(other.locator(".mark").first).to_have_value("2.5")
    assert history(course)[-1] == ("ada", "1", "First")

    other.keyboard.press("Backspace")
    other.keyboard.press("Shift+Tab")
    expect(other.get_by_role("button", name="Use mine: 2.5 · No")).to_be_focused()
    other.keyboard.press("Enter")
    expect(other.get_by_role("status")).to_have_text("Saved.")
    assert history(course)[-1] == ("ada", "2.5", "No")
    expect(page.locator(".mark").first).to_have_value("1")
    page.get_by_role("button", name="Keep the other entry: 2.5 · No").click()
    expect(page.get_by_label("Comment").first).to_have_value("No")
    assert {mark for _, mark, _ in history(course)} == {"1", "2.5"}


def test_a_marker_can_insist_on_a_mark_that_was_changed_elsewhere(course, serve, page):
    visit(page, serve(course)).keyboard.type("1")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    course.enter("2")
    expect(page.get_by_role("button", name="Use mine: 1")).to_be_visible()
    for key in ("Backspace", "1", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("status")).to_contain_text("changed elsewhere")
    page.get_by_role("button", name="Use mine: 1").click()
    expect(page.get_by_role("status")).to_have_text("Saved.")
    assert stored(course) == {"ada": "1"}


def test_a_mark_from_the_sheet_that_disagrees_can_be_chosen(course, serve, page):
    course.grade(ada=work("A proof with no name."))
    course.enter("4")
    course.type(mark="1")
    visit(page, serve(course)).get_by_label("Hide names").check()
    page.get_by_text("Warnings").click()
    expect(page.locator("#warnings")).to_contain_text("switch off", use_inner_text=True)
    page.get_by_role("button", name="Write grades").click()
    expect(page.get_by_role("button", name="Show it")).to_be_visible()
    assert "ada" not in page.locator("body").inner_text() + page.url.partition("#")[2]
    page.get_by_role("button", name="Show it").click()
    expect(page.get_by_role("dialog")).to_contain_text("(ada, 90.3", use_inner_text=True)
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Keep this mark")).to_be_visible()
    page.get_by_role("button", name="Use 1").click()
    expect(page.locator("#student-status")).to_have_text("score 6 of 10")


def test_a_regrade_shows_the_new_answer_and_its_doubt_can_be_settled(course, serve, page):
    visit(page, serve(course)).keyboard.type("4")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    course.grade(ada=work("By induction."))
    expect(page.locator("#answer")).to_contain_text("By induction.")
    expect(page.get_by_role("alert")).to_contain_text("graded again")
    page.get_by_role("button", name="Keep this mark").click()
    expect(page.locator("#student-status")).to_have_text("score 9 of 10")


def test_a_mark_for_an_answer_that_has_just_changed_is_put_in_doubt(course, serve, page):
    page.route("**/version?*", lambda route: route.abort())  # so that the page does not notice
    visit(page, serve(course))
    course.grade(ada=work("By induction."))
    page.keyboard.type("4\n1\n")
    expect(page.locator(".doubt").first).to_contain_text("changed since marked")
    expect(page.locator("#answer")).to_contain_text("By induction.")
    assert stored(course) == {"ada": "4"}
    page.get_by_role("button", name="Keep this mark").click()
    expect(page.locator("#student-status")).to_have_text("score 9 of 10")


def test_a_mark_typed_after_choosing_from_a_list_is_a_mark(course, serve, page):
    visit(page, serve(course))
    page.locator("#questions").press("ArrowUp")
    page.keyboard.type("1")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    assert stored(course, "scale") == {"ada": "1"}
    page.locator("#questions").focus()
    page.locator("#questions").select_option("proof")
    expect(page.locator("#answer")).to_contain_text("of ada")
    expect(page.locator(".mark").first).to_be_focused()
    page.locator("#students").focus()
    page.keyboard.type("cy\n2")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    assert stored(course) == {"cy": "2"}


def test_page_down_scrolls_a_long_answer(course, serve, page):
    course.grade(ada=work("A step.\n\n" * 40 + "The end."))
    visit(page, serve(course))
    expect(page.get_by_text("The end.", exact=True)).not_to_be_in_viewport()
    for _ in range(5):
        page.keyboard.press("PageDown")
    expect(page.get_by_text("The end.", exact=True)).to_be_in_viewport()
    expect(page.locator(".mark").first).to_be_focused()


def test_the_penalty_for_all_is_offered_on_late_work_only(course, serve, page):
    course.grade({"late/ed.ipynb": work("Of ed."), "late/fay.ipynb": work("Of fay.")})
    visit(page, serve(course)).get_by_text("Late penalty").click()
    expect(page.get_by_text("This work is not late.").last).to_be_visible()
    expect(page.get_by_role("button", name="Give to all")).to_have_count(0)
    page.locator("#filter").select_option("late")
    expect(page.locator("#answer")).to_contain_text("Of ed.")
    page.get_by_label("Penalty").fill("10%")
    page.get_by_role("button", name="Give to all").click()
    expect(page.get_by_role("status")).to_have_text("Given to 1 more.")
    assert stored(course, ":penalty") == {"ed": "10%", "fay": "10%"}


def test_a_penalty_in_doubt_is_counted_among_what_is_left(course, serve, page):
    with open_store(course.out) as store:
        store.add_doubt(":penalty", course.row("bo")["key"].partition("/")[2], "it is a draft")
    visit(page, serve(course))
    expect(page.get_by_label("Penalty")).to_be_focused()
    expect(page.locator("#left")).to_have_text("1 left here, 5 in all")
    page.get_by_role("button", name="Accept this work").click()
    expect(page.locator("#left")).to_have_text("0 left here, 4 in all")
