"""A lab in the page, with Pyodide: steps build on each other, and a model answer is one click."""

import pytest
from playwright.sync_api import expect

from course.book.sets import all_set_paths, read_set
from tests.elsewhere import long_run
from tests.live.in_page import code_box, download, load, press, run, verdict, write, written_box

LABS = [read_set(path) for path in all_set_paths() if path.name.startswith("lab")]


def each(labs):
    return pytest.mark.parametrize("lab", labs, ids=[lab.number for lab in labs])


def take_model_answer(page, step):
    box = code_box(page, step)
    if step.starter == step.answer:
        return run(box)
    press(box, "Use the model answer")
    expect(box.locator("textarea")).to_have_value(step.answer)
    return verdict(box)


@each(LABS[:1])
def test_a_student_who_is_stuck_can_go_on(pyodide_dir, site_url, page, tmp_path, lab):
    page.goto(f"{site_url}exercises/{lab.path.stem}.html")
    expect(page.locator(".live-hand-in")).not_to_contain_text("Hand in")
    first, later = [s for s in lab.exercises if "raise NotImplementedError" in s.starter][:2]
    guess = next(step for step in lab.exercises if step.kind == "prediction")

    assert run(code_box(page, later), "print(mine + 1)")[0] == "error"
    expect(code_box(page, later)).to_contain_text(f"may need your code for {first.name.lower()}")
    write(code_box(page, first), "mine = 41")
    run(code_box(page, later))
    expect(code_box(page, later).locator(".cell_output").first).to_have_text("42")

    assert take_model_answer(page, first)[0] in ("passed", "ran")
    expect(code_box(page, first).locator(".live-earlier")).to_contain_text("mine = 41")

    written_box(page, guess).locator("textarea").fill("About half.")
    download(page, tmp_path / "work.ipynb")
    press(code_box(page, later), "Reset")
    said = load(page, (tmp_path / "work.ipynb").read_bytes())
    assert later.number in said and guess.number in said and "left out" not in said
    expect(code_box(page, later).locator("textarea")).to_have_value("print(mine + 1)")


def test_an_edit_to_a_given_cell_is_kept_and_runs_with_the_answers(pyodide_dir, site_url, page):
    lab = next(lab for lab in LABS if lab.number == "lab4")  # It has a given cell with output.
    page.goto(f"{site_url}exercises/{lab.path.stem}.html")
    write(code_box(page, next(step for step in lab.exercises if step.has_code_box)), "mine = 41")
    cell = page.locator("div.cell:not(.exercise-fold *):has(.live-offer)").last
    press(cell, "Run with my answers")
    cell.locator("textarea").fill("print(mine + 1)")
    page.reload()
    expect(cell.locator("textarea")).to_have_value("print(mine + 1)")
    assert run(cell.locator(".live"))[0] == "ran"
    expect(cell.locator(".live .cell_output").first).to_have_text("42")


@long_run
@each(LABS)
def test_every_step_and_given_cell(pyodide_dir, site_url, page, lab):
    page.goto(f"{site_url}exercises/{lab.path.stem}.html")
    for step in lab.exercises:
        if step.has_code_box:
            state, words = take_model_answer(page, step)
            assert state == ("passed" if "check" in step.code else "ran"), (step.id, words)
            if "plt.show()" in step.answer:
                expect(code_box(page, step).locator(".cell_output img").first).to_be_visible()
    for cell in page.locator("div.cell:not(.exercise-fold *):has(.live-offer)").all():
        press(cell, "Run with my answers")
        state, words = verdict(cell.locator(".live"))
        assert state == "ran", words
        book_pictures = cell.locator(".live-replaced img, img.live-replaced").count()
        assert cell.locator(".live .cell_output img").count() >= min(book_pictures, 1)
