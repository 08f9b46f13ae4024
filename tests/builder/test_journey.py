"""A student's whole journey through `make lab`, in a real browser."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import nbformat
import pytest
from playwright.sync_api import expect

from course.builder.lab import FOLDER
from tests.live.in_page import TIMEOUT, USUAL_TIMEOUT

FILLER = "A paragraph, so that a link has far to go.\n\n" * 40
# While a file with one of the two names exists, the kernel waits. So no step depends on a timing.
MORE_COINS = f"""
```{{code-cell}} ipython3
import pathlib
import time


def wait_for(name):
    while pathlib.Path(name).exists():
        time.sleep(0.05)


def bar(height):
    with open("drawn", "a") as drawn:
        print(height, file=drawn)
    wait_for("slow-drawing")
    plt.bar([0], [height])
    plt.show()


explore(bar, alt="A bar.", height=range(41))
```

```{{code-cell}} ipython3
from ipywidgets import interact

interact(lambda n: print("square", n * n), n=(0, 6))
wait_for("slow-cell")
```

See {{prf:ref}}`thm-far` and [this page's own](#thm-near).

{FILLER}

:::{{prf:theorem}} Near
:label: thm-near
It is on this page.
:::

{FILLER}
"""
MORE_DICE = f"""
{FILLER}

:::{{prf:theorem}} Far
:label: thm-far
It is far down. Try [a problem](#ex-01-double).
:::

{FILLER}
"""


@pytest.fixture(autouse=True)
def patient_assertions():
    expect.set_options(timeout=TIMEOUT)
    yield
    expect.set_options(timeout=USUAL_TIMEOUT)  # None would leave later tests with only 5 seconds


def wait_until_listening(lab, port):
    """Jupyter prints its address before it listens there."""
    deadline = time.monotonic() + TIMEOUT / 1000
    while lab.poll() is None and time.monotonic() < deadline:
        with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.05)
    pytest.fail("JupyterLab did not listen at the address that it printed")


@contextmanager
def running_lab(book):
    """Run the command `lab`, and yield the address that it prints."""
    home = book.parent / "jupyter"
    private = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "course", "lab", "--no-browser"]
    # Jupyter chooses its port some time before it listens there, so two tests could choose the
    # same one. With 0, the system chooses.
    environment = {**os.environ, **private, "PYTHONPATH": str(book), "JUPYTER_PORT": "0"}
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=book, env=environment, **output) as lab:
        try:
            assert lab.stdout.readline().startswith(b"Preparing the notebooks")
            for line in lab.stdout:
                if address := re.search(rb"http://127\.0\.0\.1:(\d+)/\S*token=\w+", line):
                    wait_until_listening(lab, int(address[1]))
                    yield address[0].decode()
                    break
            else:
                pytest.fail("JupyterLab ended without printing its address")
        finally:
            lab.terminate()
            lab.communicate()


class Student:
    def __init__(self, page):
        self.page = page
        # JupyterLab hides a tab that is not in front in one of these two ways.
        self.notebook = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden, [style*='opacity: 0'])")
        page.set_default_timeout(TIMEOUT)

    def follow(self, words):
        # Jupyter takes over a link to another notebook when it has found that notebook's address.
        link = self.notebook.get_by_role("link", name=words).first
        expect(link).to_have_attribute("href", re.compile("^http|^#"))
        leaves = not link.get_attribute("href").startswith("#")
        this_notebook = self.page.locator(f'[id="{self.notebook.get_attribute("id")}"]')
        link.click()
        if leaves:  # or the next step could look at this notebook, and then act on the other
            expect(self.notebook.and_(this_notebook)).to_have_count(0)

    def choose(self, menu, item):
        self.page.get_by_role("menuitem", name=menu, exact=True).click()
        self.page.locator(".lm-Menu").get_by_text(item, exact=True).click()

    def run_all(self):
        # The indicator also reads "idle" before there is a kernel, and a run made then is dropped.
        expect(self.notebook.locator(".jp-Toolbar-kernelName")).to_contain_text("ipykernel")
        self.notebook.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for()
        self.choose("Run", "Run All Cells")

    def sees(self, text):
        shown = self.notebook.get_by_text(text).filter(visible=True)
        expect(shown.first).to_be_in_viewport()

    def save_all(self):
        self.choose("File", "Save All")
        expect(self.page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)

    def picture(self):
        return self.notebook.get_by_role("img", name="A bar.")


def run_the_chapter(student, folder):
    (folder / "slow-cell").touch()
    student.follow("Pólya's coins")
    student.sees("Fair ones")
    expect(student.notebook.get_by_text("Run this cell first").last).to_be_visible()
    expect(student.notebook.get_by_text("def set_up")).to_be_hidden()
    student.run_all()
    note = student.notebook.get_by_text("Please wait: a cell is running")
    expect(note).to_have_count(2)
    expect(student.notebook.locator(".widget-play")).to_have_css("pointer-events", "none")
    (folder / "slow-cell").unlink()
    expect(note).to_have_count(0)
    other_notes = student.notebook.get_by_text(re.compile("a saved picture|cannot show"))
    expect(other_notes.filter(visible=True)).to_have_count(0)


def drag_the_slider(student, folder):
    mouse, slider = student.page.mouse, student.notebook.locator(".noUi-target").first
    slider.locator(".noUi-handle").hover()
    box = slider.bounding_box()
    y = box["y"] + box["height"] / 2
    mouse.down()
    mouse.move(box["x"] + box["width"] / 4, y)
    expect(student.picture()).to_have_attribute("alt", re.compile(r"= (9|10|11)\.$"))

    (folder / "drawn").unlink()
    (folder / "slow-drawing").touch()
    mouse.move(box["x"] + box["width"], y, steps=30)
    (folder / "slow-drawing").unlink()
    expect(student.picture()).to_have_attribute("alt", re.compile(r"= 40\.$"))
    mouse.up()
    assert len((folder / "drawn").read_text().split()) <= 3, "the moves between were queued"


def answer_the_exercise(student):
    student.notebook.locator(".cm-content", has_text="YOUR CODE HERE").click()
    student.page.keyboard.press("ControlOrMeta+a")
    student.page.keyboard.insert_text("double = lambda x: x + x\nprint('my', double(21))")
    student.run_all()
    expect(student.notebook.locator(".jp-InputPrompt").filter(has_text="[3]")).to_be_visible()
    expect(student.notebook.locator(".jp-OutputArea-output")).to_have_text(["my 42"])


def test_the_whole_journey(page, book):
    for name, more in [("01-coins", MORE_COINS), ("02-dice", MORE_DICE)]:
        with (book / "chapters" / f"{name}.md").open("a", encoding="utf-8") as source:
            source.write(more)
    exercises = book / "exercises" / "01-coins.md"
    exercises.write_text(exercises.read_text("utf-8").replace("+++", f"{FILLER}+++", 1), "utf-8")
    student, folder = Student(page), book / FOLDER / "chapters"

    with running_lab(book) as address:
        assert page.request.get(f"{address.partition('/lab')[0]}/api/contents").status == 403
        page.goto(address)
        student.sees("Each chapter is a")
        run_the_chapter(student, folder)
        assert not re.search("Nbgrader|Validate", page.locator("body").inner_text())
        expect(page.locator("[title*='Create Assignment' i], [title*=nbgrader i]")).to_have_count(0)
        drag_the_slider(student, folder)

        student.follow("this page's own (Theorem 1.2)")
        student.sees("It is on this page.")
        student.follow("Theorem 2.2")
        student.sees("It is far down.")
        student.follow("a problem (Exercise 1.1)")
        student.sees("Exercise 1.1: Doubling")
        tab = page.locator("#jp-main-dock-panel .lm-mod-current .lm-TabBar-tabLabel")
        assert "Exercises" in tab.evaluate("label => getComputedStyle(label, '::before').content")

        answer_the_exercise(student)
        student.follow("Open the worked solution")
        student.sees("The trick is coinsprose.")
        student.run_all()
        expect(student.notebook.get_by_text("coinsoutput")).to_be_visible()
        student.save_all()

    # The book changes meanwhile, and the student has kept a chapter from an earlier release.
    exercises.write_text(exercises.read_text("utf-8").replace("Write", "Now write"), "utf-8")
    kept = nbformat.read(folder / "02-dice.ipynb", 4)
    text = "\n\n".join(cell.source for cell in kept.cells)
    kept.cells = [nbformat.v4.new_markdown_cell(f"{text}\n\nMy note.", id="cell-0")]
    nbformat.write(kept, folder / "02-dice.ipynb")

    with running_lab(book) as address:
        page.goto("about:blank")
        page.goto(f"{address}&reset")
        student.follow("Pólya's coins")
        expect(student.picture()).to_have_attribute("alt", re.compile(r"= 40\.$"))
        expect(student.notebook.get_by_text("This is a saved picture").last).to_be_visible()
        errors = student.notebook.get_by_text("model not found")
        expect(errors).to_have_count(3)  # Jupyter still writes this for each widget
        expect(errors.filter(visible=True)).to_have_count(0)

        student.follow("Theorem 2.2")
        student.sees("It is far down.")
        student.follow("a problem")
        student.sees("Exercise 1.1: Doubling")
        expect(student.notebook.get_by_text("my 42")).to_be_visible()  # perhaps below the window
    assert page.blocked == []
