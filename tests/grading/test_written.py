"""A written answer is found wherever a student puts it, and code is not taken for one."""

import copy
from dataclasses import replace

import pytest

from course.grading.grade_notebook import read_answers
from course.grading.student_notebook import StudentNotebook
from course.lms.ipynb import read_notebook
from tests.students import SCALE, Student

WRITTEN = {
    "in its cell": lambda s: s.write("proof_written", "Since so."),
    "under its label": lambda s: s.write("proof_written", "**Written answer 90.3**\n\nSince so."),
    "in an added cell": lambda s: s.add("Since so.", "proof_written", "markdown"),
    "in the statement": lambda s: s.write(
        "proof_statement-0", s.cell("proof_statement-0")["source"] + "\n\nSince so."
    ),
    "in its cell, turned into code": lambda s: s.cell("proof_written").update(
        cell_type="code", source="Since so."
    ),
    "under a heading of the student's": lambda s: s.add(
        "### Exercise 90.3\n\nSince so.", "die_check", "markdown"
    ),
    "moved": lambda s: s.cells.insert(
        1, s.remove("proof_written") | {"source": "**Written answer 90.3** Since so."}
    ),
}


@pytest.mark.parametrize("metadata", ["kept", "stripped"])
@pytest.mark.parametrize("where", WRITTEN)
def test_a_written_answer_is_found(student, grade, where, metadata):
    WRITTEN[where](student)
    answers = grade(student.strip() if metadata == "stripped" else student)
    assert [cell["source"] for cell in answers["proof"].cells] == ["Since so."]
    assert answers["proof"].needs_marking and not answers["scale"].needs_marking


@pytest.mark.parametrize("label", ["**90.3**", "Exercise 90.3:", "# Answer to 90.3\n", "Q90.3)"])
def test_a_written_answer_goes_to_the_exercise_that_it_names(student, grade, label):
    answers = grade(student.add(f"{label} Since so.", "die_check", "markdown"))
    assert answers["proof"].needs_marking and "Since so." in answers["proof"].cells[0]["source"]


def test_an_answer_that_mentions_another_exercise_stays_where_it_is(student, grade):
    answers = grade(student.add("Exercise 90.2 shows it.", kind="markdown"))
    assert answers["proof"].needs_marking and not answers["scale"].needs_marking


def read(student, handout):
    return read_answers(StudentNotebook(read_notebook(student.bytes()), handout)).answers


@pytest.mark.parametrize(
    "label", ["90.2 it", "(90.2a)", "**Exercise 90.2:**", "<b>Aufgabe 90.2</b>", "- Answer to 90.2"]
)
def test_one_cell_may_answer_several_exercises(student, handout, label):
    text = f"**90.3** By cases.\n\n{label} Distributes."
    answers = read(student.solve().add(text, kind="markdown"), handout)
    for name in ("scale", "proof"):
        assert answers[name].needs_marking and answers[name].cells[-1]["source"] == text
    answers = read(student.write("scale_written", "Its own."), handout)
    assert [cell["source"] for cell in answers["scale"].cells] == [SCALE, "Its own."]


def test_a_result_that_looks_like_a_label_stays_with_its_exercise_too(student, handout):
    student.add("**90.3** draws, on average.", "scale_written", "markdown")
    assert read(student, handout)["scale"].needs_marking


@pytest.mark.parametrize(
    ("code", "is_label"),
    [("# Exercise 90.2", True), ("n = 8\n# 90.2: the ratio", True), ("90.2 / 8", False)],
)
def test_code_is_also_shown_for_the_exercise_that_a_comment_names(student, handout, code, is_label):
    answers = read(student.add(code), handout)
    assert answers["scale"].needs_marking == is_label
    assert [cell["source"] for cell in answers["proof"].cells] == [code]


def test_a_label_in_code_does_not_change_what_the_test_runs(student, grade):
    student.write("scale_answer", "def scale(x):\n    return k * x").add("k = 3", "scale_check")
    answer = grade(student.add("# Exercise 90.2\nk = 4"))["scale"]
    assert answer.points == 2 and answer.cells[-1]["source"].endswith("k = 4")


ADDITIONS = {
    "a comment below": lambda s: s.write("scale_answer", SCALE + "# It distributes."),
    "a comment inside": lambda s: s.write("scale_answer", SCALE.strip() + "  # It distributes."),
    "a docstring": lambda s: s.write("scale_answer", SCALE.replace("\n", '\n    """So."""\n', 1)),
    "a calculation beside the function": lambda s: s.write("scale_answer", SCALE + "3 / 8, 1 / 2"),
    "a sentence beside the function": lambda s: s.write("scale_answer", SCALE + "It distributes."),
    "an output": lambda s: s.cell("scale_answer").update(outputs=[{"text": "0.375"}]),
    "a new code cell": lambda s: s.add("3 / 8, 1 / 2", "scale_written"),
    "a sentence in a code cell": lambda s: s.add("It distributes.", "scale_check"),
}


@pytest.mark.parametrize("addition", ADDITIONS)
def test_anything_that_is_added_to_the_code_goes_to_the_marker(student, handout, addition):
    ADDITIONS[addition](student)
    notebook = StudentNotebook(read_notebook(student.bytes()), handout)
    assert read_answers(notebook).answers["scale"].needs_marking


def test_the_bare_code_is_no_written_answer(student, grade):
    code = "import math\nK = 3\ndef scale(x):\n    # YOUR CODE HERE\n    return K * x"
    answer = grade(student.write("scale_answer", code))["scale"]
    assert answer.points and not answer.needs_marking and not answer.notes


def test_stray_text_is_noted_while_a_written_answer_is_missing(student, result):
    assert result(student).answers["die"].notes == []
    (note,) = result(student.add("So.", "die_check", "markdown")).answers["die"].notes
    assert "under exercise 90.1" in note


@pytest.mark.parametrize("metadata", ["kept", "stripped"])
def test_a_notebook_from_before_the_set_was_renumbered(homework, grade, metadata):
    older = replace(homework, exercises=copy.deepcopy(homework.exercises))
    older.exercises[1:] = older.exercises[:0:-1]
    older.exercises[1].number, older.exercises[2].number = "90.2", "90.3"
    student = Student(older).solve()
    student.cell("proof_written")["source"] += " Since so."
    answers = grade(student.strip() if metadata == "stripped" else student)
    assert answers["scale"].points == 2 and not answers["scale"].needs_marking
    assert [cell["source"] for cell in answers["proof"].cells] == ["Since so."]


def test_saved_output_is_never_cut_without_saying_so(student, grade):
    student.cell("die_answer")["outputs"] = [{"text": "x" * 10_000 + "So 0.375"}] * 100
    outputs = grade(student)["die"].cells[0]["outputs"]
    assert "notebook" in outputs[0]["text"] and "60 more" in outputs[-2]["text"]
    assert outputs[-1]["text"].endswith("So 0.375")


def test_a_link_in_the_statement_is_not_the_student_s_writing(student, grade):
    statement = student.cell("proof_statement-0")["source"]
    linked = statement.replace("real number", "[real number](../chapters/notation.ipynb#real)")
    assert linked != statement
    assert not grade(student.write("proof_statement-0", linked))["proof"].needs_marking


def test_words_inside_the_starter_s_docstring_go_to_the_marker(student, handout, monkeypatch):
    code = SCALE.replace("\n", '\n    """Scale.\n    """\n', 1)
    monkeypatch.setitem(handout.wordings_by_id, "scale_answer", [code.replace("FACTOR", "...")])

    def needs_marking(source):
        notebook = read_notebook(student.write("scale_answer", source).bytes())
        return read_answers(StudentNotebook(notebook, handout)).answers["scale"].needs_marking

    assert needs_marking(code.replace("Scale.", "Scale.\n    It distributes."))
    assert not needs_marking(code)
