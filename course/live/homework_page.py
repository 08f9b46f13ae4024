"""Write `exercises/homework.html`, the page that shows the exercises which its address names.

The page holds a `template` of each set, cut from the set's own page without its solutions. So it
can hold no set that the site does not publish. `static/homework/page.js` copies the chosen
exercises out of the templates while the page loads, and the site's other scripts then treat them
like the text of any page.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx
from sphinx.config import Config

from course.book.exercises import Exercise, ExerciseSet
from course.book.homework import HOMEWORK_PAGE
from course.book.set_names import book_order
from course.book.sets import read_set
from course.live.answer_boxes import HAND_IN, NOTES

PAGE = HOMEWORK_PAGE.removesuffix(".html")
STATIC = Path(__file__).with_name("static")
BEFORE_MATHJAX = 400  # The exercises must be in the page when MathJax starts, at priority 500.
# These attributes hold ids, or the name of a group of tabs. Two sets may use the same ones.
NAMING_ATTRIBUTES = ("id", "for", "name", "aria-describedby", "aria-labelledby", "aria-controls")
LOWER_HEADINGS = {"h1": "h2", "h2": "h3", "h3": "h4", "h4": "h5", "h5": "h6"}
BODY = """\
<section class="homework tex2jax_ignore mathjax_ignore">
<h1 dir="auto">Homework</h1>
<p class="homework-due" hidden></p>
<div class="homework-problems" role="alert"></div>
<noscript><p>This page needs JavaScript. Without it, open each exercise on the page of its set, \
and download that set's notebook.</p></noscript>
<div class="homework-help" hidden>
<p>This page shows the exercises of one homework, with a box for each answer. Its address says \
which exercises they are, so open the link that your instructor gave you. If you know their \
numbers, you can type them here instead.</p>
<form class="live"><label class="live-label" for="homework-exercises">Exercises</label>
<p class="live-note" id="homework-exercises-note">Put commas between them, as in 1.1, 1.3, 2.4. \
The number of a set, such as 1, gives all its exercises.</p>
<div class="live-bar"><input id="homework-exercises" name="exercises" required \
aria-describedby="homework-exercises-note"><button class="live-main">Show them</button></div></form>
<p>An instructor can also give a title and a due date, as in \
<code>homework.html?exercises=1.1,1.3,2.4&amp;title=Homework%201&amp;due=2027-01-15</code>.</p>
</div>
<template class="homework-summary"><table class="table homework-table" id="at-a-glance">
<caption>At a glance</caption>
<thead><tr><th scope="col">Exercise</th><th scope="col">Points</th>\
<th scope="col">Your work</th></tr></thead>
<tbody></tbody>
<tfoot><tr><th scope="row">Total</th><td class="homework-total"></td>\
<td class="homework-done"></td></tr></tfoot>
</table>
{panel}</template>
{sets}
<p class="live homework-end" hidden>Finished? <a href="#at-a-glance">Go up to hand in</a>.</p>
</section>"""


def set_template(exercise_set: ExerciseSet, body: str) -> str:
    """Return the template of one set, given the body of its page."""
    if exercise_set.type == "lab":  # Its boxes need its model answers, so it is done on its page.
        body = body.partition("</h1>")[0]
    # Spaces matter in the coloured copy of an editor's text, which is no `pre`.
    soup = BeautifulSoup(body, "html.parser", preserve_whitespace_tags={"section"})
    (top,) = soup.select("section", limit=1)
    page = quote(exercise_set.path.stem)
    for link in top.select(":scope > h1 .headerlink"):
        link.decompose()
    facts = {
        "data-set": exercise_set.number,
        "data-name": exercise_set.path.stem,
        "data-title": top.h1.text if top.h1 else exercise_set.path.stem,
        "data-type": exercise_set.type,
    }
    template = soup.new_tag("template", attrs=facts)
    if exercise_set.type == "lab":
        return str(template)

    for unwanted in top.select(".launch, .live-hand-in, p.live"):
        unwanted.decompose()
    anchors = {_anchor(exercise): exercise for exercise in exercise_set.exercises}
    _keep_only_questions(top, anchors)
    for place, cell in enumerate(top.select("div.cell")):
        cell["data-given"] = str(place)  # `exercises.js` finds the cell in the handout by this
    for heading in top.find_all(list(LOWER_HEADINGS)):
        heading.name = LOWER_HEADINGS[heading.name]
    _make_names_distinct(top, f"set-{exercise_set.number}-", page, anchors)
    top.attrs |= {
        **facts,
        "class": "homework-set",
        "data-handout": f"../notebooks/exercises/{page}.ipynb",
    }
    template.append(top)
    return str(template)


def _anchor(exercise: Exercise) -> str:
    return f"ex-{exercise.set_number}-{exercise.id}"


def _keep_only_questions(top: Tag, anchors: dict[str, Exercise]) -> None:
    """Label each exercise's section, and remove its solution with all that follows it."""
    exercise_section: Tag | None = None
    for section in top.select(":scope > section"):
        names = [section.get("id"), *(span.get("id") for span in section.select(":scope > span"))]
        exercise = next((anchors[str(name)] for name in names if name in anchors), None)
        if exercise:
            exercise_section = section
            section["class"] = "homework-exercise"
            section["data-number"] = exercise.number
            section["data-anchor"] = _anchor(exercise)
            section["data-points"] = str(exercise.auto_points + exercise.written_points)
        elif exercise_section:  # A heading in a statement or a solution has begun a new section.
            exercise_section.append(section)
    for section in top.select(":scope > .homework-exercise"):
        part = section.select_one(".exercise-solution")
        solution = part
        while part and part is not section:
            for following in list(part.next_siblings):
                following.extract()
            part = part.parent
        if solution:
            solution.decompose()


def _make_names_distinct(top: Tag, prefix: str, page: str, anchors: dict[str, Exercise]) -> None:
    """Put a prefix before each id but the exercises' own anchors, and make the links follow."""

    def renamed(name: str) -> str:
        return name if name in anchors else prefix + name

    # The parts of a drawing refer to each other in many other ways, so they are left alone.
    in_drawings = {id(part) for drawing in top("svg") for part in drawing.descendants}
    for element in [top, *top.find_all(True)]:
        if id(element) in in_drawings:
            continue
        for attribute in NAMING_ATTRIBUTES:
            if names := element.get(attribute):
                element[attribute] = " ".join(map(renamed, str(names).split()))
        address = str(element.get("href", ""))
        if address.startswith("#"):
            element["href"] = f"{page}.html{address}"
            element["data-target"] = renamed(address[1:])  # `page.js` links to it, if it is shown


class Collector:
    """Keeps each set's template as Sphinx writes the set's page. This page is written last."""

    def __init__(self) -> None:
        self.templates: dict[str, str] = {}

    def visit_page(
        self, app: Sphinx, page: str, _template: str, context: dict[str, Any], doctree: object
    ) -> None:
        if page == PAGE:
            self._fill_in(app, context)
        elif (
            doctree is not None
            and "live-hand-in" in context["body"]
            and page.startswith("exercises/")
        ):
            exercise_set = read_set(Path(app.env.doc2path(page)))
            self.templates[exercise_set.number] = set_template(exercise_set, context["body"])

    def _fill_in(self, app: Sphinx, context: dict[str, Any]) -> None:
        sets = [self.templates[number] for number in sorted(self.templates, key=book_order)]
        panel = HAND_IN.format(attributes='data-type="homework"', note=NOTES["homework"])
        context["body"] = BODY.format(panel=panel, sets="\n".join(sets))
        context["metatags"] = context.get("metatags", "") + '<meta name="robots" content="noindex">'
        app.add_css_file("homework/homework.css")
        for name in ("address.js", "page.js"):
            app.add_js_file(f"homework/{name}", priority=BEFORE_MATHJAX, defer="defer")
        app.add_js_file(None, body=f"window.MathJax = {json.dumps(app.config.mathjax3_config)}")
        app.add_js_file(app.config.mathjax_path, defer="defer")


def add_static_folder(_app: Sphinx, config: Config) -> None:
    config.html_static_path = [*config.html_static_path, str(STATIC)]


def homework_page(_app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    yield PAGE, {"title": "Homework"}, "page.html"


def setup(app: Sphinx) -> None:
    app.connect("config-inited", add_static_folder)
    app.connect("html-collect-pages", homework_page)
    app.connect("html-page-context", Collector().visit_page, priority=850)  # the bodies are final
