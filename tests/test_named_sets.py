"""The book's labs, projects and exams run from start to end, the private exam too."""

from dataclasses import replace
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import nbformat
import pytest

from condbern.teaching import CheckFailed
from course.book.homework import whole_set
from course.book.leaks import Secrets
from course.book.places import refuse_unknown_labels
from course.book.sets import all_set_paths, is_private, read_set, set_paths
from course.live.kernel.execution import execute
from course.live.kernel.prerequisites import prerequisites
from course.live.kernel.request import Cell, Request
from course.notebooks.cells import file_content
from course.notebooks.handouts import handout_notebook, published, solution_notebook
from tests.support import BOOK

matplotlib.use("Agg")

SETS = [read_set(path) for path in all_set_paths() if path not in set_paths()]
LABS = [s for s in SETS if s.type == "lab"]
pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")


def each(sets):
    return pytest.mark.parametrize("named_set", sets, ids=[f"set_{s.number}" for s in sets])


def code_in(cells):
    return [cell.source for cell in cells if cell.cell_type == "code"]


def run(sources, namespace, name):
    for source in sources:
        exec(compile(source, f"<{name}>", "exec"), namespace)
        plt.close("all")


@pytest.fixture(autouse=True)
def _own_style():
    with matplotlib.rc_context():
        yield


@each(SETS)
@pytest.mark.slow
def test_the_solutions_run_in_order_with_their_checks_and_assertions(named_set):
    namespace = {"__name__": "__main__"}
    run(code_in(named_set.preamble), namespace, "set-up")
    for exercise in named_set.exercises:
        sources = code_in(exercise.statement + exercise.worked_solution)
        run([*sources, exercise.code.get("check", "")], namespace, exercise.number)


def check_as_the_page_does(cells, step, answer):
    """Run an answer and its check, with only what they need of the cells that a student has."""
    own, check = Cell("your code", answer), Cell("the check", step.code.get("check", ""))
    namespace = {"__name__": "__main__"}
    request = Request("run", "answer", own, check, Cell("trial", ""), False, cells, [], 0, [])
    execute(prerequisites(request)[0], namespace)
    run([own.source, check.source], namespace, step.number)


@each(LABS)
@pytest.mark.slow
def test_in_the_page_each_model_answer_passes_and_each_starter_fails(named_set):
    given = code_in(published(named_set.preamble))
    cells = [Cell(f"set-up {index}", source) for index, source in enumerate(given)]
    for step in named_set.exercises:
        for index, source in enumerate(code_in(published(step.statement))):
            cells.append(Cell(f"{step.number} given {index}", source))
        check_as_the_page_does(cells, step, step.answer)
        if "check" in step.code:
            with pytest.raises((CheckFailed, NotImplementedError)):
                check_as_the_page_does(cells, step, step.starter)
        cells.append(Cell(step.number, step.answer))


@each(SETS)
@pytest.mark.slow
def test_the_guard_passes_the_handout_and_would_find_each_secret_solution(named_set):
    homework = whole_set(BOOK, named_set)
    secrets = Secrets(BOOK.root, assigned=[exercise.number for exercise in named_set.exercises])
    handout = handout_notebook(homework)
    nbformat.validate(handout)
    assert not secrets.leak_in(Path("a.ipynb"), file_content(handout))
    if named_set.type != "lab":
        for exercise in named_set.exercises:
            solution = solution_notebook(replace(homework, exercises=[exercise]))
            assert secrets.leak_in(Path("a.ipynb"), file_content(solution)), exercise.number


@each(SETS)
def test_a_named_set_is_complete(named_set):
    refuse_unknown_labels(BOOK, named_set)
    assert all(e.scheme for e in named_set.exercises if e.written_points)
    is_listed = f"exercises/{named_set.path.stem}" in BOOK.outline.titles
    assert is_listed != is_private(named_set.path)
