"""The command `assign`: write a homework's handout, and the solutions that the instructor keeps.

`course.notebooks` makes the notebooks, and `course.papers` makes a paper to print. The students'
copies of a notebook come back to `grade`.
"""

import argparse
import contextlib
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from course.book.due_dates import read_due
from course.book.homework import Homework, choose, refuse_broken_chains
from course.book.leaks import Secrets
from course.book.omissions import refuse_omitted_exercises
from course.book.schemes import points_in_words
from course.book.sources import Book
from course.commands import announcement
from course.grading.releases import keep_assigned
from course.grading.set_trial import problems_in
from course.notebooks.cells import file_content
from course.notebooks.handouts import handout_notebook, solution_notebook
from course.notebooks.nbgrader_source import nbgrader_source
from course.notebooks.pictures import refuse_missing_pictures
from course.notebooks.wheel import build_wheel
from course.papers.paper import Paper, make_paper
from course.papers.printing import question_page, solution_page
from course.project import CourseError

MAX_TITLE_CHARACTERS = 200


def run(arguments: argparse.Namespace) -> None:
    """Run the command, and say what to hand out."""
    homework, out = choose(Book(), arguments.set), arguments.out
    if arguments.paper:
        _run_for_paper(homework, arguments)
        return
    if arguments.minutes:
        raise CourseError("--minutes is the time for a printed paper, so it needs --paper")
    due = None if arguments.due is None else read_due(arguments.due)
    homework = replace(homework, label=_one_line(arguments.title or ""), due=due)
    warnings = list(announcement.warnings(homework))  # now, since a wrong setting stops the run
    print("Trying the model answers...", file=sys.stderr)
    written = assign(homework, out, overwrite=arguments.overwrite, nbgrader=arguments.nbgrader)
    print(*written, sep="\n")
    worth = f"They are worth {points_in_words(homework.maximum)}."
    if homework.is_lab:
        worth = "A lab has no points, and its notebook holds the model answers, folded."
    print(f"Hand out the two files in {out / 'student'}. {worth}")
    print("\nPaste this into your teaching system, and attach those files:\n")
    print(*announcement.notice(homework), sep="\n", flush=True)
    for warning in warnings:
        print(f"\nwarning: {warning}", file=sys.stderr)


def _one_line(title: str) -> str:
    title = " ".join(title.split())
    if len(title) > MAX_TITLE_CHARACTERS:
        raise CourseError(f"--title may have at most {MAX_TITLE_CHARACTERS} characters")
    return title


def _run_for_paper(homework: Homework, arguments: argparse.Namespace) -> None:
    if arguments.due is not None:
        raise CourseError("a printed paper has no due date; to show its date, put that in --title")
    paper = make_paper(homework, title=arguments.title, minutes=arguments.minutes)
    print(*assign_paper(paper, arguments.out, overwrite=arguments.overwrite), sep="\n")
    print(
        f"Open the file in {arguments.out / 'student'} in a browser, and print it. "
        f"It is worth {homework.maximum} points, and allows {paper.time}."
    )
    if not arguments.minutes:
        print("That time is an estimate. Set another with --minutes.")
    if homework.automatic:
        numbers = ", ".join(exercise.number for exercise in homework.automatic)
        print(f"Students write code on paper for {numbers}, and you mark it. Read those first.")


def assign_paper(paper: Paper, out: Path, *, overwrite: bool = False) -> list[Path]:
    """Write the paper and its solutions, and return their paths. It refuses as `assign` does."""
    refuse_omitted_exercises(paper.homework)
    question_path = out / "student" / f"{paper.name}.html"
    files = {
        question_path: question_page(paper).encode(),
        out / "solution" / f"{paper.name}-solutions.html": solution_page(paper).encode(),
    }
    _refuse_leaks(paper.homework, question_path, files[question_path])
    with _reporting_file_errors():
        if not overwrite:
            _refuse_to_overwrite(files)
        _write(files)
    return list(files)


def assign(
    homework: Homework, out: Path, *, overwrite: bool = False, nbgrader: bool = False
) -> list[Path]:
    """Write the notebooks, each with the wheel beside it, and return the paths written.

    Nothing is written if the handout holds a secret or a model answer fails. Nor is anything
    written if a notebook is already there with other contents, unless `overwrite`.
    """
    refuse_omitted_exercises(homework)
    refuse_broken_chains(homework)
    if nbgrader and homework.is_lab:
        raise CourseError("a lab has no points, so --nbgrader has nothing to grade")
    name = f"{homework.name}.ipynb"
    handout_path = out / "student" / name
    handout = handout_notebook(homework)
    refuse_missing_pictures(handout)
    files = {
        handout_path: file_content(handout),
        out / "solution" / name: file_content(solution_notebook(homework)),
    }
    if nbgrader:
        files[out / "nbgrader" / name] = file_content(nbgrader_source(homework))
    _refuse_leaks(homework, handout_path, files[handout_path])
    with _reporting_file_errors():
        if not overwrite:
            _refuse_to_overwrite(files)
        _try_model_answers(homework)
        with tempfile.TemporaryDirectory() as scratch:
            wheel = build_wheel(Path(scratch), homework.book.root)
            files |= {path.with_name(wheel.name): wheel.read_bytes() for path in files}
        keep_assigned(homework)  # `grade` runs the checks that were handed out
        _write(files)
    return sorted(files, reverse=True)  # so that the folder `student` comes first


def _refuse_leaks(homework: Homework, path: Path, content: bytes) -> None:
    assigned = [exercise.number for exercise in homework.exercises]
    Secrets(homework.book.root, assigned=assigned).refuse_leaks([(path, content)])


@contextlib.contextmanager
def _reporting_file_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CourseError(f"cannot write {error.filename}: {error.strerror}") from error


def _write(files: dict[Path, bytes]) -> None:
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def _refuse_to_overwrite(files: dict[Path, bytes]) -> None:
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise CourseError(
                f"{path} exists and differs from the new one, so nothing was written; "
                "choose another --out, or add --overwrite to replace it"
            )


def _try_model_answers(homework: Homework) -> None:
    if problems := problems_in(homework, with_starters=False):
        heading = "nothing was written, because the homework's own code does not run here."
        raise CourseError("\n\n".join([heading, *map(str, problems)]))
