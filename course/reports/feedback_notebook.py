"""Make a student's feedback as a notebook, with the same contents as their page.

Canvas gives a file of feedback the name of the student's own file, which usually ends in `.ipynb`.
A page would not open under that name. The page's HTML is not reused, because Jupyter removes the
MathML of its formulas from a notebook that the student has not yet trusted.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from course.book.names import as_markdown
from course.grading.results import Answer, Result
from course.marks.scores import PartScore, Score, format_points
from course.marks.stored_homework import StoredExercise, StoredHomework
from course.reports.scheme_feedback import scheme_lines

NotebookCell = dict[str, Any]
MARKDOWN_SIGN = re.compile(r"[\\`*_\[\]<>&$#|~!]")
DATA_ADDRESS = re.compile(r"data:(?P<type>image/[a-z]+);base64,(?P<data>.*)", re.DOTALL)


def feedback_notebook(
    homework: StoredHomework, student: str, result: Result, score: Score, scaled: str
) -> bytes:
    """Return the notebook's file. `scaled` is the score as the gradebook has it, or ""."""
    cells = [_markdown(*_opening(homework, student, result, score, scaled))]
    for exercise in homework.exercises:
        answer = result.answers.get(exercise.id)
        cells.append(_markdown(*_verdict(exercise, answer, result, score)))
        if answer:
            cells += _work(answer)
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook, indent=1).encode()


def _opening(
    homework: StoredHomework, student: str, result: Result, score: Score, scaled: str
) -> Iterator[str]:
    yield f"# Feedback for {_literal(student)}"
    if homework.names:
        yield as_markdown(homework.names)
    source = f", from {_literal(result.file)}" if result.file else ""
    yield f"{_literal(homework.title.capitalize())}{source}."
    yield f"**Your score is {format_points(score.final)} of {homework.maximum}.**"
    if scaled:
        yield f"In the gradebook, that is {scaled}."
    if penalty := score.penalty_entry.mark:
        share = f" ({penalty})" if penalty.endswith("%") else ""
        yield (
            f"Late penalty: {format_points(score.penalty)}{share} taken from the "
            f"{format_points(score.earned)} that you earned."
        )
    if score.penalty_entry.comment:
        yield f"**Comment:** {score.penalty_entry.comment}"
    if not result.answers:
        yield f"**No code could be run: {result.status}.**"
    yield from (f"Note: {_literal(note)}" for note in result.notes)


def _verdict(
    exercise: StoredExercise, answer: Answer | None, result: Result, score: Score
) -> Iterator[str]:
    yield f"## {exercise.heading}"
    if exercise.auto_points:
        part = score.automatic[exercise.id]
        if answer and answer.held:
            reason = _literal(answer.held)
            yield f"**The instructor decides the automatic points**, because {reason}."
            yield from _failure(answer)
        elif answer:
            points = f"{answer.points} of {exercise.auto_points} automatic points"
            yield f"**{answer.cause.capitalize()}:** {points}."
            yield from _failure(answer)
        if part.entry.mark:
            yield f"**The marker has set this mark to {_points(part, exercise.auto_points)}.**"
        yield from _comment(part)
    if exercise.written_points:
        part = score.written[exercise.id]
        was_answered = part.entry.mark or result.may_answer(exercise.id)
        reason = "" if was_answered else " (no written answer was found)"
        yield f"**Written part:** {_points(part, exercise.written_points)}{reason}."
        if lines := [f"- **{line.verdict}:** {line.text}" for line in scheme_lines(exercise, part)]:
            yield "\n".join(lines)
        yield from _comment(part)


def _failure(answer: Answer) -> Iterator[str]:
    if answer.message:
        yield "\n".join(f"    {line}" for line in answer.message.splitlines())
    if answer.plot:
        yield f"![A plot of the failure](data:image/png;base64,{answer.plot})"
    if answer.cause == "wrong answer":
        yield "Grading calls your code with other values than the check in your notebook does."


def _work(answer: Answer) -> Iterator[NotebookCell]:
    if answer.cells:
        yield _markdown("**Your work**")
        yield from map(_own_cell, answer.cells)
    for other in answer.others:
        yield _markdown(f"**From another notebook:** {_literal(other['file'])}")
        yield from map(_own_cell, other["cells"])


def _own_cell(cell: dict[str, Any]) -> NotebookCell:
    """Turn a stored `course.lms.ipynb.Cell` into a notebook's cell again."""
    if cell["kind"] != "code":
        attachments = {name: _bundle(address) for name, address in cell["attachments"].items()}
        return _markdown(cell["source"]) | {"attachments": attachments}
    outputs = []
    for output in cell["outputs"]:
        if "picture" in output:
            data = _bundle(output["picture"])
        elif "markdown" in output:
            data = {"text/markdown": output["markdown"]}
        else:
            data = {"text/plain": output["text"]}
        outputs.append({"output_type": "display_data", "data": data, "metadata": {}})
    code = {"cell_type": "code", "source": cell["source"], "execution_count": None}
    return code | {"outputs": outputs, "metadata": {}}


def _bundle(address: str) -> dict[str, str]:
    """Return a picture as a notebook stores it. An SVG stays an address, and so runs no script."""
    if picture := DATA_ADDRESS.fullmatch(address):
        return {picture["type"]: picture["data"]}
    return {"text/markdown": f"![A picture]({address})"}


def _points(part: PartScore, maximum: int) -> str:
    return f"{format_points(part.points)} of {maximum}"


def _comment(part: PartScore) -> list[str]:
    return [f"**Comment:** {part.entry.comment}"] if part.entry.comment else []


def _markdown(*paragraphs: str) -> NotebookCell:
    return {"cell_type": "markdown", "source": "\n\n".join(paragraphs), "metadata": {}}


def _literal(text: str) -> str:
    """Return a line of Markdown that shows the text as it is."""
    return MARKDOWN_SIGN.sub(lambda sign: f"&#{ord(sign[0])};", " ".join(text.split()))
