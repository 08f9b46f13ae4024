"""Grade one notebook: collect each exercise's cells, run its hidden test, and note any doubt.

`grade_submission` calls this for each of a student's notebooks, and then combines the results.
"""

from dataclasses import asdict

from course.grading.judging import judge_code
from course.grading.results import GRADED, Answer, Result
from course.grading.runner import CAUSES, Outcome, Runner
from course.grading.student_notebook import StudentNotebook
from course.grading.written import has_written_answer, stray_answers


def grade_notebook(notebook: StudentNotebook, runner: Runner) -> Result:
    """Return the notebook's answers, with the points from the hidden tests."""
    result = read_answers(notebook)
    with runner.worker() as worker:
        for exercise in notebook.handout.homework.automatic:
            outcome, held = judge_code(exercise, notebook, worker)
            answer = result.answers[exercise.id]
            answer.points = exercise.auto_points if outcome.kind == "passed" else 0
            answer.cause = CAUSES[outcome.kind]
            answer.message = outcome.describe(runner.limits)
            answer.plot = outcome.plot
            answer.held = held
            if held or _deserves_a_look(outcome):
                reason = held or answer.message.partition("\n")[0].rstrip(".")
                answer.notes.append(f"exercise {exercise.number}: {reason}")
    return result


def read_answers(notebook: StudentNotebook) -> Result:
    """Return each exercise's cells, and whether they need marking. No code is run."""
    handout = notebook.handout
    result = Result(GRADED, notes=list(notebook.notes))
    for exercise in handout.homework.exercises:
        cells = notebook.own_cells(exercise)
        answer = Answer(cells=[asdict(cell) for cell in cells])
        if exercise.written_points:
            strays = stray_answers(exercise, notebook)
            answer.cells += map(asdict, strays)
            answer.needs_marking = bool(strays) or has_written_answer(exercise, notebook)
        result.answers[exercise.id] = answer
    _note_misplaced_text(notebook, result)
    return result


def _note_misplaced_text(notebook: StudentNotebook, result: Result) -> None:
    """If a written answer is missing, point out any text under an exercise that asks for none."""
    homework = notebook.handout.homework
    expected = [exercise for exercise in homework.written if notebook.holds_exercise(exercise)]
    if all(result.answers[exercise.id].needs_marking for exercise in expected):
        return
    for exercise in homework.exercises:
        answer = result.answers[exercise.id]
        has_text = any(cell["kind"] != "code" for cell in answer.cells)
        if has_text and not exercise.written_points:
            note = f"a missing written answer may be the text under exercise {exercise.number}"
            answer.notes.append(note)


def _deserves_a_look(outcome: Outcome) -> bool:
    """Return whether a small slip may have cost all the points, so that a note should say so."""
    if outcome.kind == "error":
        return outcome.message.startswith(("SyntaxError", "ModuleNotFoundError", "ImportError"))
    return outcome.kind in ("tampering", "missing")
