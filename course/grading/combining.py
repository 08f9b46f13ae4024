"""Make one result from all the notebooks that a student sent. This ends `grade_submission`.

For each set, the notebook with the most points counts. The marker also sees any different written
answers in the other notebooks. The instructor decides if a held answer could give another notebook
more points, or if an exercise is answered only in another notebook.
"""

from dataclasses import dataclass

from course.book.exercises import Exercise
from course.book.homework import Homework
from course.grading.results import GRADED, Answer, Result
from course.grading.runner import CAUSES
from course.lms.files import Entry

UNANSWERED = (CAUSES["unwritten"], CAUSES["missing"])


@dataclass
class GradedNotebook:
    """One of a student's notebooks, and its own result."""

    entry: Entry
    result: Result
    sets: set[str]  # the numbers of the sets that it may count for; none if its code was not run


def combine(notebooks: list[GradedNotebook], homework: Homework) -> Result:
    """Return the student's result. There must be at least one notebook, with the latest first."""
    result = Result(GRADED)
    has_several_sets = len(homework.sets) > 1
    counted: list[GradedNotebook] = []
    for exercise_set in homework.sets:
        exercises = homework.exercises_from(exercise_set)
        candidates = [notebook for notebook in notebooks if exercise_set.number in notebook.sets]
        best = _best(candidates or notebooks[:1], exercises)
        if has_several_sets and not candidates:
            result.notes.append(f"no notebook holds the exercises of set {exercise_set.number}")
        elif best not in counted:
            counted.append(best)
        if len(candidates) > 1:
            names = ", ".join(notebook.entry.name for notebook in candidates)
            for_set = f" for set {exercise_set.number}" if has_several_sets else ""
            result.notes.append(
                f"{len(candidates)} notebooks were sent ({names}); {best.entry.parts[-1]} counts"
                f"{for_set}, and the marker sees the written answers of all"
            )

        others = [notebook for notebook in notebooks if notebook is not best]
        for exercise in exercises:
            answer = best.result.answers[exercise.id]
            result.answers[exercise.id] = answer
            if best in counted:
                result.notes += answer.notes
            had_written_answer = answer.needs_marking
            _add_other_written_answers(answer, exercise, others)
            if answer.others and not had_written_answer:
                # The marks will be for another notebook's answer, so its lateness counts.
                result.late |= all(other["late"] for other in answer.others)
        for other in candidates:
            if other is not best:
                result.notes += _hold_for_other(best, other, exercises)

    _describe_counted(result, counted or notebooks[:1])
    return result


def _best(candidates: list[GradedNotebook], exercises: list[Exercise]) -> GradedNotebook:
    """Prefer more points, then more written answers, being on time, held points, and the latest."""

    def rank(notebook: GradedNotebook) -> tuple[int, int, bool, int]:
        answers = [notebook.result.answers[exercise.id] for exercise in exercises]
        points = sum(answer.points for answer in answers)
        written = sum(answer.needs_marking for answer in answers)
        return points, written, not notebook.entry.late, _possible_points(notebook, exercises)

    return max(candidates, key=rank)  # of equals, `max` returns the first


def _possible_points(notebook: GradedNotebook, exercises: list[Exercise]) -> int:
    """Return the points that the notebook has if the instructor accepts every held answer."""
    answers = notebook.result.answers
    return sum(e.auto_points for e in exercises if answers[e.id].points or answers[e.id].held)


def _hold_for_other(
    best: GradedNotebook, other: GradedNotebook, exercises: list[Exercise]
) -> list[str]:
    """Hold exercises that only `other` may have right, and return the new notes.

    That is all of them if `other` may earn more than `best` has, and otherwise those that `best`
    leaves unanswered, as when the work was done on two devices. The marker is shown the code.
    """
    points = sum(best.result.answers[exercise.id].points for exercise in exercises)
    may_be_better = _possible_points(other, exercises) > points
    notes = []
    for exercise in exercises:
        answer, version = best.result.answers[exercise.id], other.result.answers[exercise.id]
        if answer.points or not (version.points or version.held):
            continue
        if not may_be_better and answer.cause not in UNANSWERED:
            continue
        if not answer.held:
            answer.held = (
                f"in another notebook, {version.held or 'the code passes the hidden test'}"
            )
            notes.append(f"exercise {exercise.number}: {answer.held}")
        shown = [answer.cells, *(found["cells"] for found in answer.others)]
        if version.cells not in shown:
            found = {"file": other.entry.name, "late": other.entry.late, "cells": version.cells}
            answer.others.append(found)
    return notes


def _add_other_written_answers(
    answer: Answer, exercise: Exercise, others: list[GradedNotebook]
) -> None:
    """Add each different written answer once, from a notebook that was on time if possible."""
    seen = [_written_part(answer, exercise)]
    for other in sorted(others, key=lambda notebook: notebook.entry.late):
        version = other.result.answers[exercise.id]
        written = _written_part(version, exercise)
        if version.needs_marking and not any(written <= shown for shown in seen):
            seen.append(written)
            found = {"file": other.entry.name, "late": other.entry.late, "cells": version.cells}
            answer.others.append(found)
            answer.needs_marking = True


def _written_part(answer: Answer, exercise: Exercise) -> set[str]:
    """Return what to compare two written answers by: each cell, and whether it has output.

    Beside a text, code that a test judges counts only if it has output, and so may be the working.
    """
    text_cells = [cell for cell in answer.cells if cell["kind"] != "code"]
    cells = text_cells if text_cells and exercise.auto_points else answer.cells
    texts = {repr((cell["source"], cell["attachments"])) for cell in cells}
    return texts | {f"run: {cell['source']}" for cell in answer.cells if cell["outputs"]}


def _describe_counted(result: Result, counted: list[GradedNotebook]) -> None:
    """Give the result the names, the lateness and the notes of the notebooks that count."""
    result.file = ", ".join(notebook.entry.name for notebook in counted)
    result.late |= any(notebook.entry.late for notebook in counted)
    result.notes += dict.fromkeys(note for notebook in counted for note in notebook.result.notes)
    if not any(answer.cells or answer.others for answer in result.answers.values()):
        result.notes.append("no exercise has been answered; is it the wrong file, or not saved?")
