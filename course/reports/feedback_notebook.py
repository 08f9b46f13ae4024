"""Make a student's feedback as a notebook, with the same contents as their page.

Canvas gives a file of feedback the name of the student's own file, which usually ends in `.ipynb`.
A page would not open under that name. The page's HTML is not reused, because Jupyter removes the
drawings of its formulas from a notebook that the student has not yet trusted.
"""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from course.book.names import as_markdown
from course.grading.results import Answer, Result
from course.marks.scores import PartScore, Score, format_points
from course.marks.stored_homework import StoredExercise, StoredHomework
from course.reports.html_output import without_tags
from course.reports.notebook_text import notebook_markdown
from course.reports.pages import EDITED_AFTER_RUN
from course.reports.scheme_feedback import scheme_lines
from course.reports.sent_files import unmentioned

NotebookCell = dict[str, Any]
DATA_ADDRESS = re.compile(r"data:(?P<type>image/[a-z]+);base64,(?P<data>.*)", re.DOTALL)


def feedback_notebook(
    homework: StoredHomework,
    student: str,
    result: Result,
    score: Score,
    scaled: str,
    pictures: Mapping[str, str],
) -> bytes:
    """Return the notebook's file. The arguments are those of `pages.feedback_page`."""
    cells = [_markdown(*_opening(homework, student, result, score, scaled))]
    for exercise in homework.exercises:
        answer = result.answers.get(exercise.id)
        cells.append(_markdown(*_verdict(exercise, answer, result, score)))
        if answer:
            cells += _work(answer, pictures)
    for name, address in unmentioned(pictures, result).items():
        cells.append(
            _markdown(f"**You also sent** {as_markdown(name)}", f"![A picture]({address})")
        )
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook, indent=1).encode()


def _opening(
    homework: StoredHomework, student: str, result: Result, score: Score, scaled: str
) -> Iterator[str]:
    yield f"# Feedback for {as_markdown(student)}"
    if homework.names:
        yield as_markdown(homework.names)
    source = f", from {as_markdown(result.file)}" if result.file else ""
    yield f"{as_markdown(homework.heading)}{source}."
    yield f"**Your score is {format_points(score.final)} of {homework.maximum}.**"
    if scaled:
        yield f"In the gradebook, that is {scaled}."
    if penalty := score.penalty_entry.mark:
        share = f" ({penalty})" if penalty.endswith("%") else ""
        yield (
            f"Late penalty: {format_points(score.penalty)}{share} taken from the "
            f"{format_points(score.earned)} that you earned."
        )
    yield from _comment(score.penalty_entry.comment)
    if not result.answers:
        yield f"**No code could be run: {result.status}.**"
    yield from (f"Note: {as_markdown(note)}" for note in result.notes)


def _verdict(
    exercise: StoredExercise, answer: Answer | None, result: Result, score: Score
) -> Iterator[str]:
    yield f"## {exercise.heading}"
    if exercise.auto_points:
        part = score.automatic[exercise.id]
        if answer and answer.held:
            reason = as_markdown(answer.held)
            yield f"**The instructor decides the automatic points**, because {reason}."
            yield from _failure(answer)
        elif answer:
            points = f"{answer.points} of {exercise.auto_points} automatic points"
            yield f"**{answer.cause.capitalize()}:** {points}."
            yield from _failure(answer)
        if part.entry.mark:
            yield f"**The marker has set this mark to {_points(part, exercise.auto_points)}.**"
        yield from _comment(part.entry.comment)
    if exercise.written_points:
        part = score.written[exercise.id]
        was_answered = part.entry.mark or result.may_answer(exercise.id)
        reason = "" if was_answered else " (no written answer was found)"
        yield f"**Written part:** {_points(part, exercise.written_points)}{reason}."
        if lines := [f"- **{line.verdict}:** {line.text}" for line in scheme_lines(exercise, part)]:
            yield "\n".join(lines)
        yield from _comment(part.entry.comment)


def _failure(answer: Answer) -> Iterator[str]:
    if answer.message:
        yield "\n".join(f"    {line}" for line in answer.message.splitlines())
    if answer.plot:
        yield f"![A plot of the failure](data:image/png;base64,{answer.plot})"
    if answer.cause == "wrong answer":
        yield "Grading calls your code with other values than the check in your notebook does."


def _work(answer: Answer, pictures: Mapping[str, str]) -> Iterator[NotebookCell]:
    versions = [("**Your work**", answer.cells)] if answer.cells else []
    for other in answer.others:
        versions.append(
            (f"**From another notebook:** {as_markdown(other['file'])}", other["cells"])
        )
    for heading, cells in versions:
        yield _markdown(heading)
        for cell in cells:
            yield _own_cell(cell, pictures)
            if cell.get("edited_after_run"):
                yield _markdown(f"*{EDITED_AFTER_RUN}*")


def _own_cell(cell: dict[str, Any], pictures: Mapping[str, str]) -> NotebookCell:
    """Turn a stored `course.lms.ipynb.Cell` into a notebook's cell again."""
    if cell["kind"] != "code":
        attached, is_plain = cell["attachments"], cell.get("is_plain_text", False)
        text = notebook_markdown(cell["source"], attached, pictures, is_plain_text=is_plain)
        used = {name: _bundle(a) for name, a in attached.items() if f"(attachment:{name})" in text}
        return _markdown(text) | {"attachments": used}
    outputs = []
    for output in cell["outputs"]:
        if "picture" in output:
            data = _bundle(output["picture"])
        elif "markdown" in output:
            data = {
                "text/markdown": notebook_markdown(without_tags(output["markdown"]), {}, pictures)
            }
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


def _comment(comment: str) -> list[str]:
    if not comment:
        return []
    # A comment that opens with a table or with code must start a line.
    text = notebook_markdown(comment)
    return ["**Comment:**", text] if "\n" in text else [f"**Comment:** {text}"]


def _markdown(*paragraphs: str) -> NotebookCell:
    return {"cell_type": "markdown", "source": "\n\n".join(paragraphs), "metadata": {}}
