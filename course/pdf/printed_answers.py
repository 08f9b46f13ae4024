"""Move answers and solutions away from their questions, since paper has no folds.

Sphinx runs these transforms when it writes LaTeX. A question and its answer each give the
other's page.
"""

import itertools
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx_design.shared import is_component

from course.book.contents import BIBLIOGRAPHY
from course.pdf.raw_latex import command, insert_before, latex

# `book/exercise_page.py` puts this HTML around each solution.
SOLUTION_OPENS = '<details class="exercise-fold exercise-solution">'
FOLD_CLOSES = "</details>"
ANSWERS_TITLE = "Answers"


class MoveAnswers(SphinxPostTransform):
    """Moves the answers of warm-ups and quick checks to the end of their page."""

    default_priority = 2  # while the folds are still as their directives made them
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        titled_sections: list[nodes.Element] = []
        for place, box in enumerate(list(self.document.findall(nodes.admonition))):
            answer = _take_answer(box)
            if not answer:
                continue
            end = _last_section_of_page(box)
            if end not in titled_sections:
                titled_sections.append(end)
                end += nodes.rubric("", ANSWERS_TITLE)
            key = f"box-{place}"
            end += [_heading(key, box[0]), *answer]
            box[0] += latex(rf"\phantomsection\label{{question:{key}}}")
            box += latex(rf"\answeredon{{Answer}}{{{key}}}")


def _last_section_of_page(box: nodes.admonition) -> nodes.section:
    page = box.parent
    # A page is a section that is not inside another.
    while not isinstance(page, nodes.section) or isinstance(page.parent, nodes.section):
        page = page.parent
    sections = [child for child in page if isinstance(child, nodes.section)]
    return sections[-1] if sections else page


def _take_answer(box: nodes.admonition) -> list[nodes.Node]:
    """Remove the fold that ends a question's box, and return what it held."""
    if "warm-up" in box["classes"]:
        return list(box.pop().children)
    if is_component(box[-1], "dropdown") and box[-1][0].astext() == "Answer":
        return list(box.pop().children[1:])
    return []


class MoveSolutions(SphinxPostTransform):
    """Moves the solutions of the exercises to a chapter of their own, before the bibliography."""

    default_priority = 740  # after links are resolved and parts arranged; before the references
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        openings = [
            raw for raw in self.document.findall(nodes.raw) if SOLUTION_OPENS in raw.astext()
        ]
        if not openings:
            return
        chapter = nodes.container("", latex(r"\chapter{Solutions}"))
        for page, folds in itertools.groupby(openings, lambda fold: fold.parent["docname"]):
            title = self.env.titles[page]
            # Sphinx makes labels from the file that a node is in; sphinx-proof, from its name.
            part = addnodes.start_of_file(docname=page, names=[title.astext().lower()])
            part += command(r"\section", title)
            for place, opening in enumerate(folds):
                part += _take_solution(opening, f"{page}:{place}")
            chapter += part
        for file in self.document.findall(addnodes.start_of_file):
            if file["docname"] == BIBLIOGRAPHY:
                insert_before(file, chapter)
                return
        self.document += chapter


def _take_solution(opening: nodes.raw, key: str) -> list[nodes.Node]:
    """Replace the fold by a link, and return what it held under the exercise's heading."""
    exercise = opening.parent
    start = exercise.index(opening)
    end = start
    while not (isinstance(exercise[end], nodes.raw) and exercise[end].astext() == FOLD_CLOSES):
        end += 1
    _opening, _title, *solution = exercise[start:end]
    exercise[start : end + 1] = [latex(rf"\answeredon{{Solution}}{{{key}}}")]
    exercise.insert(1, latex(rf"\label{{question:{key}}}"))
    return [_heading(key, exercise[0]), *solution]


def _heading(key: str, title: nodes.Element) -> nodes.Element:
    return command(rf"\answerto{{{key}}}", title)


def setup(app: Sphinx) -> None:
    app.add_post_transform(MoveAnswers)
    app.add_post_transform(MoveSolutions)
