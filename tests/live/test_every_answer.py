"""Answers take a student's whole path: the homework page, its check, the download, and `grade`.

The model answers always do. With CONDBERN_LONG=1, so do those in `tests/fresh_answers`, and with
-s the test prints its counts. Models wrote and labelled those answers from the statements alone.
"""

import sys
from collections import Counter
from typing import NamedTuple

from course.book.sets import all_set_paths
from course.marks.folder import GradingFolder
from tests.answer_files import answers_in
from tests.elsewhere import long_run, output_of
from tests.live.in_page import TIMEOUT, press, run
from tests.support import BOOK, ROOT

ALL_SETS = [BOOK.exercise_set(path.stem) for path in all_set_paths()]
GRADED_SETS = [s for s in ALL_SETS if s.type in ("set", "project")]
LEAST_SHARE_CAUGHT = 0.98


class Attempt(NamedTuple):
    exercise: object
    code: str
    verdict: str = "right"  # as its author labelled it
    label: str = "model"


class Fate(NamedTuple):
    attempt: Attempt
    in_page: str  # the state of the page's verdict
    in_grade: str  # "full", "held" or "zero"
    words: str


def fates(page, site_url, students, folder):
    """Let each student, who is a list of attempts, answer and hand in. Then grade them all."""
    choice = ",".join(dict.fromkeys(a.exercise.set_number for s in students for a in s))
    page.set_default_timeout(TIMEOUT)
    page.goto(f"{site_url}exercises/homework.html?exercises={choice}")
    verdicts = {}
    for number, attempts in enumerate(students):
        for attempt in attempts:
            box = page.locator(f'.live-code[data-number="{attempt.exercise.number}"]')
            verdicts[number, attempt.exercise.number] = run(box, attempt.code)
        with page.expect_download() as saved:
            press(page, "Download my work")
        suffix = saved.value.suggested_filename.rpartition(".")[2]
        saved.value.save_as(folder / "class" / f"student-{number}" / f"work.{suffix}")

    grade = ["grade", choice, folder / "class", "--out", folder / "marks", "--allow-unisolated"]
    output_of(sys.executable, "-m", "course", *grade, cwd=ROOT)
    graded = GradingFolder(folder / "marks")
    ids = {issued.number: issued.id for issued in graded.issued_exercises}
    found = []
    for number, attempts in enumerate(students):
        (key,) = [key for key in graded.student_keys() if key.startswith(f"student-{number}")]
        result = graded.load_result(key)
        for attempt in attempts:
            state, words = verdicts[number, attempt.exercise.number]
            answer = result.answers[ids[attempt.exercise.number]]
            outcome = "full" if answer.points == attempt.exercise.auto_points else "zero"
            outcome = "held" if answer.held else outcome
            found.append(Fate(attempt, state, outcome, f"{words}\n{answer.message}"))
    return found


def model_code(exercise):
    """An experiment's answer is the code in its worked solution."""
    if exercise.kind != "experiment" or exercise.set_type != "set":
        return exercise.answer
    cells = [cell for cell in exercise.solution if cell.cell_type == "code"]
    shown = [c for c in cells if not {"remove-cell", "answer"} & {*c.metadata.get("tags", [])}]
    return "\n\n".join([exercise.answer, *(cell.source for cell in shown)])


def test_every_model_answer(pyodide_dir, site_url, page, tmp_path):
    exercises = [exercise for s in GRADED_SETS for exercise in s.exercises]
    attempts = [Attempt(e, model_code(e)) for e in exercises if model_code(e)]
    assert {e.number for e in exercises if e.auto_points} <= {a.exercise.number for a in attempts}
    faults = {
        attempt.exercise.number: words
        for attempt, in_page, in_grade, words in fates(page, site_url, [attempts], tmp_path)
        if in_page != ("passed" if "check" in attempt.exercise.code else "ran")
        or in_grade != "full"
    }
    assert faults == {}


def fresh_students(exercise_set):
    """Share a set's fresh answers among students, who each answer an exercise at most once."""
    students = []
    for exercise in exercise_set.exercises:
        if not exercise.auto_points:
            continue
        attempts = [
            Attempt(exercise, code, verdict, label)
            for verdict in ("right", "wrong")
            for label, code in answers_in("fresh_answers", exercise, verdict)
        ]
        counts = Counter(attempt.verdict for attempt in attempts)
        assert min(counts["right"], counts["wrong"]) >= 2, exercise.number
        students += [[] for _ in attempts[len(students) :]]
        for student, attempt in zip(students, attempts, strict=False):
            student.append(attempt)
    return students


def fresh_fates(page, site_url, sets, folder):
    by_set = [fresh_students(exercise_set) for exercise_set in sets]
    students = [
        [attempt for one_set in by_set for attempts in one_set[n : n + 1] for attempt in attempts]
        for n in range(max(map(len, by_set)))
    ]
    return fates(page, site_url, students, folder)


@long_run
def test_fresh_answers(pyodide_dir, site_url, page, tmp_path):
    found = fresh_fates(page, site_url, GRADED_SETS, tmp_path)
    counts = Counter((f.attempt.verdict, f.in_page, f.in_grade) for f in found)
    for (verdict, in_page, in_grade), count in sorted(counts.items()):
        print(f"{count:4} {verdict}: {in_page} in the page, {in_grade} in grade")

    right = [fate for fate in found if fate.attempt.verdict == "right"]
    wrong = [fate for fate in found if fate.attempt.verdict == "wrong"]
    assert [fate for fate in right if fate.in_grade != "full"] == []
    # The page cannot run code that needs 64-bit indices. It must then say what to write.
    assert [f for f in right if f.in_page != "passed" and ".astype(int)" not in f.words] == []
    assert [f for f in wrong if (f.in_page, f.in_grade) == ("passed", "zero")] == []
    assert sum(f.in_grade != "full" for f in wrong) >= LEAST_SHARE_CAUGHT * len(wrong)
