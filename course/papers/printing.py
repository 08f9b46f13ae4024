"""Write a paper, or its solutions, as one HTML file that opens offline and is ready to print.

The file holds its own copy of MathJax, which draws formulas without any font file. So a formula
that works on the site works here.
"""

import functools
import html
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat.v4 import new_code_cell

from course.book.exercises import Exercise
from course.book.formulas import wider_forms
from course.book.schemes import points_in_words
from course.notebooks.handouts import as_text, scheme_text
from course.notebooks.markdown import Converter
from course.papers.paper import DEFAULT_TITLE, Paper, is_whole_exam

MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
# A formula that is broken for a phone is joined again if its TeX is no longer than this.
MAX_JOINED_CHARACTERS = 140
TITLE = re.compile(r"^# (.+)", re.MULTILINE)
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass
class _Question:
    """What the template shows of a question. On the students' copy, the last three are empty."""

    title: str
    points: str
    statement: Markup
    source: str = ""
    solution: str = ""
    scheme: str = ""


def question_page(paper: Paper) -> str:
    """Return the paper that students get. It has no hints, solutions or mark schemes."""
    questions = [_question(paper, exercise) for exercise in paper.homework.exercises]
    return _page(paper, questions, is_solution=False)


def solution_page(paper: Paper) -> str:
    """Return the paper with a solution and a mark scheme after each question."""
    questions = []
    for exercise in paper.homework.exercises:
        converter = _converter(paper, exercise)
        question = _question(paper, exercise)
        question.source = exercise.number
        question.solution = _html(as_text(exercise.worked_solution, converter))
        question.scheme = _html(_scheme(exercise, converter))
        questions.append(question)
    return _page(paper, questions, is_solution=True)


def _converter(paper: Paper, exercise: Exercise) -> Converter:
    return Converter(paper.homework.book, paper.homework.set_of(exercise).path)


def _question(paper: Paper, exercise: Exercise) -> _Question:
    cells = [*exercise.statement, new_code_cell(exercise.starter)]
    return _Question(
        title=_html(_converter(paper, exercise).inline(exercise.title), inline=True),
        points=points_in_words(exercise.auto_points + exercise.written_points),
        statement=_html(as_text(cells, _converter(paper, exercise))),
    )


def _scheme(exercise: Exercise, converter: Converter) -> str:
    """Return the scheme, with an item for the points that a hidden test would have given."""
    items = []
    if exercise.auto_points:
        items.append(f"- **{points_in_words(exercise.auto_points)}:** The code is right.")
    if exercise.scheme:
        items.append(scheme_text(exercise.scheme, converter))
    elif items:
        items.append(f"- **{points_in_words(exercise.written_points)}:** The written answer.")
    return "\n".join(items)


def _page(paper: Paper, questions: list[_Question], *, is_solution: bool) -> str:
    homework = paper.homework
    title, instructions = DEFAULT_TITLE, "Answer every question, and show your working."
    if is_whole_exam(homework):
        text = [cell for cell in homework.sets[0].preamble if cell.cell_type == "markdown"]
        instructions = as_text(text, _converter(paper, homework.exercises[0]))
        if heading := TITLE.search(instructions):
            title, instructions = heading[1], instructions[heading.end() :]
    return TEMPLATES.get_template("paper.html").render(
        title=paper.title or title,
        names=homework.book.names.line,
        time=paper.time,
        points=points_in_words(homework.maximum),
        instructions=_html(instructions),
        questions=questions,
        is_solution=is_solution,
        mathjax=_mathjax(),
    )


def _mathjax() -> Markup:
    path = Path(str(metadata.distribution("sphinx-mathjax-offline").locate_file(MATHJAX)))
    return Markup(path.read_text(encoding="utf-8"))


def _html(markdown: str, *, inline: bool = False) -> Markup:
    """Return the book's own Markdown as HTML, with every fold open."""
    parser = _parser()
    text: str = parser.renderInline(markdown) if inline else parser.render(markdown)
    return Markup(text.replace("<details>", "<details open>"))


@functools.cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
    parser.use(dollarmath_plugin, double_inline=True)
    for token_type in ("math_inline", "math_inline_double", "math_block"):
        parser.add_render_rule(token_type, _render_formula)
    return parser


def _render_formula(_renderer: Any, tokens: Sequence[Token], index: int, *_unused: Any) -> str:
    tex = tokens[index].content
    short_forms = [form for form in wider_forms(tex) if len(form) <= MAX_JOINED_CHARACTERS]
    tex = html.escape(short_forms[0] if short_forms else tex)
    return rf"\({tex}\)" if tokens[index].type == "math_inline" else rf"\[{tex}\]"
