"""`assign --nbgrader`, through nbgrader's own commands."""

import os
import subprocess
import sys
import sysconfig

import nbformat
import pytest
from nbgrader.api import Gradebook
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions

from course.book.homework import choose
from course.book.sets import set_paths
from course.notebooks.cells import file_content
from course.notebooks.handouts import published
from course.notebooks.nbgrader_source import nbgrader_source
from tests.students import Student, make_folder
from tests.support import BOOK, ROOT


@pytest.mark.parametrize("path", set_paths(), ids=lambda path: path.stem[:2])
def test_what_nbgrader_releases_has_every_point_and_starter_and_no_solution(path):
    homework = choose(BOOK, path.stem)
    notebook = nbgrader_source(homework)
    for step in (ClearSolutions, ClearHiddenTests):
        notebook, _ = step().preprocess(notebook, {})
    nbformat.validate(notebook)
    assert sum(c.metadata.nbgrader.get("points", 0) for c in notebook.cells) == homework.maximum
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "hidden_test" not in text
    for exercise in homework.exercises:
        assert exercise.starter.partition("raise NotImplementedError")[0] in text
        secrets = [exercise.answer, exercise.code.get("grading", "")]
        secrets += [cell.source for cell in published(exercise.solution) if len(cell.source) > 80]
        assert not any(secret and secret in text for secret in secrets), exercise.number


@pytest.mark.slow
def test_generate_assignment_and_autograde(tmp_path, monkeypatch):
    homework = choose(BOOK, "1.1,1.2,1.5,1.6")
    name = f"{homework.name}.ipynb"
    make_folder(tmp_path, {f"source/hw/{name}": file_content(nbgrader_source(homework))})
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    # nbgrader runs the program alembic, as an activated environment would find it.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)

    def nbgrader(*arguments):
        run = subprocess.run(
            [sys.executable, "-m", "nbgrader", *arguments], cwd=tmp_path, capture_output=True
        )
        assert run.returncode == 0, run.stderr.decode()

    nbgrader("generate_assignment", "hw")
    ada, bo = (Student(tmp_path / "release" / "hw" / name) for _ in range(2))
    first, second = homework.automatic
    # Both tests have a variable `law`, which must not replace a student's function of that name.
    helper = first.answer.replace("binomial_given", "law")
    ada.write(f"{first.id}_answer", f"{helper}\nbinomial_given = lambda *given: law(*given)")
    # A right answer may cause a warning, and a wrong one may pass the visible check.
    ada.write(f"{second.id}_answer", second.answer.replace("y = []", "y = []; np.log(np.zeros(1))"))
    bo.write(
        f"{first.id}_answer", first.answer.replace("x >= least", "x >= least + (trials == 12)")
    )
    ada.write("giving-up_written", "By independence.")
    make_folder(
        tmp_path, {f"submitted/{k}/hw/{name}": s.bytes() for k, s in {"ada": ada, "bo": bo}.items()}
    )
    nbgrader("autograde", "hw", "--Execute.timeout=300")
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as gradebook:
        found = [gradebook.find_submission("hw", student) for student in ("ada", "bo")]
        assert [s.score for s in found] == [first.auto_points + second.auto_points, 0]
        assert [s.max_score for s in found] == [homework.maximum] * 2
        assert [s.needs_manual_grade for s in found] == [True, False]
