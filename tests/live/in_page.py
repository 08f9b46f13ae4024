"""What a student does on a set's page."""

import csv
import sys

import nbformat
from playwright.sync_api import expect

from tests.elsewhere import output_of
from tests.support import BOOK, ROOT

TIMEOUT = 300_000  # milliseconds: starting Pyodide on a busy machine takes minutes
USUAL_TIMEOUT = 30_000  # The default, 5 seconds, is too short for a busy machine.
expect.set_options(timeout=USUAL_TIMEOUT)
SET = BOOK.exercise_set("01")
SET_PAGE = f"exercises/{SET.path.stem}.html"
CODING, OTHER = [exercise for exercise in SET.exercises if exercise.auto_points][:2]
EXPERIMENT = next(e for e in SET.exercises if e.kind == "experiment" and not e.auto_points)
PROOF = next(exercise for exercise in SET.exercises if exercise.kind == "proof")


def code_box(page, exercise):
    return page.locator(f'.live[data-cell="{exercise.id}_answer"]')


def written_box(page, exercise):
    return page.locator(f'.live[data-cell="{exercise.id}_written"]')


def press(box, name):
    box.get_by_role("button", name=name, exact=True).click()


def write(box, text):
    box.locator("textarea").fill(text)
    box.locator(".live-earlier, .live-verdict").first.wait_for(state="attached")


def begin(box, code=None):
    if code is not None:
        write(box, code)
    box.locator(".live-main").click()


def verdict(box):
    """Wait for the run to end, and return its state and its words."""
    expect(box.locator(".live-main")).to_have_attribute("aria-disabled", "false", timeout=TIMEOUT)
    shown = box.locator(".live-verdict")
    return shown.get_attribute("data-state"), shown.inner_text()


def run(box, code=None):
    begin(box, code)
    return verdict(box)


def try_out(box, call):
    """Run a line after the box's code, and return the run's state and what it prints."""
    field = box.get_by_label("Call to try")
    field.fill(call)
    field.press("Enter")
    verdict(box)
    printed = "".join(box.locator(".live-trial .cell_output pre").all_text_contents())
    return box.locator(".live-outcome").get_attribute("data-state"), printed.strip()


def download(page, path):
    with page.expect_download() as saved:
        press(page, "Download my work")
    saved.value.save_as(path)
    notebook = nbformat.read(path, nbformat.NO_CONVERT)
    nbformat.validate(notebook)
    return notebook


def marks(folder, set_name):
    grade = ["grade", set_name, folder / "class", "--out", folder / "marks", "--allow-unisolated"]
    output_of(sys.executable, "-m", "course", *grade, cwd=ROOT)
    with (folder / "marks" / "grades.csv").open(encoding="utf-8-sig") as file:
        return {row["student"]: float(row["total"]) for row in csv.DictReader(file)}


def load(page, content, name="work.ipynb"):
    """Choose a file, and return what the page then says."""
    panel = page.locator(".live-hand-in")
    panel.locator("[role=status], [role=alert]").evaluate_all("ps => ps.map(p => p.innerText = '')")
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    panel.get_by_label("Load my work").set_input_files(file)
    said = panel.locator(":is([role=status], [role=alert]):not(:empty)")
    said.first.wait_for()
    return " ".join(said.all_inner_texts())
