"""The directives that put answer boxes, and the buttons for handing in, into a set's page.

`course.book.exercise_page` writes these directives into the page's source, and `extension`
registers them. They make plain HTML, which `scripts/exercises.js` then makes interactive.
"""

import html
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.highlighting import PygmentsBridge
from sphinx.util.docutils import SphinxDirective

from course.book.exercises import Exercise, ExerciseSet
from course.book.sets import read_set
from course.notebooks.handouts import cell_id

HAND_IN = """\
<div class="live live-hand-in" id="hand-in" role="group" aria-label="Your work" {attributes}>
<p>Answer in the boxes below. Your work is saved in this browser as you type.
<noscript>They need JavaScript: without it, download the notebook.</noscript></p>
<div class="live-bar"><button type="button" class="live-main">Download my work</button>
<label class="live-file">Load my work<input type="file" multiple></label></div>
<p class="live-note">{note}</p>
</div>"""
# What the panel says under its buttons, for each type of set and for the homework page.
NOTES = {
    "set": """\
Hand in the notebook that you download. If your homework has only some of these exercises, or
draws on several sets, use your instructor's link to the <a href="homework.html">homework page</a>.
It has the same saved work, and gives you one file for the whole homework.""",
    "homework": """\
Hand in the one file that you download, as it is. This page does not send your work to anyone.
A check that passes is not yet a mark: the points come from further tests, and from your
instructor.""",
    "lab": "Each step can use your code from the steps above it. "
    "Download your work to keep a copy, or to continue in Jupyter.",
    "project": "Each milestone can use your code from those above it. "
    "Hand in the notebook that you download.",
    "exam": "This paper is for pen and paper. Use the boxes only if you prefer to type.",
}
MODEL_BUTTON = '\n<button type="button" class="live-model">Use the model answer</button>'
RUN_BUTTON = '<button type="button" class="live-main">Run</button>'
CHECK_AND_RUN_BUTTONS = """\
<button type="button" class="live-main">Check</button>
<button type="button" class="live-run">Run</button>"""
TRIAL_FIELD = """
<label class="live-try"><span>Call to try</span><input type="text" value="{call}" \
placeholder="One line for Run, such as a call" enterkeyhint="go" autocomplete="off" \
autocapitalize="off" autocorrect="off" spellcheck="false"></label>"""
# Browsers drop a newline straight after <textarea>, so the one here protects the starter's own.
CODE_BOX = """\
<div class="live live-code" role="group" aria-label="Code for {name}" \
data-cell="{cell}" data-number="{number}" data-name="{name}">
<label class="live-label" for="live-{cell}">Your code for {name}</label>
<div class="live-editor highlight" data-numbers="{numbers}">\
<div class="live-colours" aria-hidden="true">{coloured}</div>\
<textarea id="live-{cell}" wrap="off" readonly autocomplete="off" autocapitalize="off" \
autocorrect="off" spellcheck="false">\n{starter}</textarea></div>{trial_field}
<div class="live-bar">{start_buttons}
<button type="button" class="live-stop" aria-disabled="true">Stop</button>
<button type="button" class="live-reset">Reset</button>{model_button}</div>
</div>"""
WRITTEN_BOX = """\
<div class="live live-written" role="group" aria-label="Writing for {name}" \
data-cell="{cell}" data-number="{number}">
<label class="live-label" for="live-{cell}">{label}</label>
<textarea id="live-{cell}" rows="4" readonly autocomplete="off" \
aria-describedby="live-{cell}-note"></textarea>
<div class="live-bar"><label class="live-file">Add a photograph\
<input type="file" accept="image/*" multiple></label>
<button type="button" class="live-reset">Clear</button>
<span class="live-note" id="live-{cell}-note">Put maths, in TeX, between dollar signs.</span></div>
</div>"""


class HandIn(SphinxDirective):
    """The directive `hand-in` adds the buttons that download and load a student's work."""

    def run(self) -> list[nodes.Node]:
        set_type = _set_of_page(self).type
        page = html.escape(self.env.docname)
        attributes = f'data-handout="../notebooks/{page}.ipynb" data-type="{set_type}"'
        panel = HAND_IN.format(attributes=attributes, note=NOTES[set_type])
        return [nodes.raw("", panel, format="html")]


class AnswerBoxes(SphinxDirective):
    """The directive `answer-boxes ID` adds a box for each cell that the student fills in.

    The PDF gets the exercise's starter instead.
    """

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (exercise,) = [e for e in _set_of_page(self).exercises if e.id == self.arguments[0]]
        boxes = []
        if exercise.has_code_box:
            is_withheld = exercise.number in self.config.withheld_sets
            boxes.append(_code_box(exercise, is_withheld=is_withheld))
        if exercise.has_text_box:
            boxes.insert(0 if exercise.kind == "prediction" else len(boxes), _text_box(exercise))
        printed = addnodes.only(expr="latex")
        if exercise.starter:
            printed += nodes.literal_block(exercise.starter, exercise.starter, language="python")
        return [nodes.raw("", "\n".join(boxes), format="html"), printed]


def _set_of_page(directive: SphinxDirective) -> ExerciseSet:
    """Return the set whose page holds the directive. It is read only once for each page."""
    env = directive.env
    if "exercise_set" not in env.temp_data:
        env.temp_data["exercise_set"] = read_set(Path(env.doc2path(env.docname)))
    exercise_set: ExerciseSet = env.temp_data["exercise_set"]
    return exercise_set


def _text_box(exercise: Exercise) -> str:
    name = exercise.name.lower()
    label = f"Your answer for {name}"
    if exercise.set_type == "set":
        label = f"Written answer {exercise.number}"
    cell = cell_id(exercise, "written")
    return WRITTEN_BOX.format(cell=cell, number=exercise.number, name=name, label=label)


def _code_box(exercise: Exercise, *, is_withheld: bool) -> str:
    has_model = (
        exercise.set_type == "lab" and not is_withheld and exercise.starter != exercise.answer
    )
    has_check = "check" in exercise.code
    line_count = len(exercise.starter.split("\n"))
    return CODE_BOX.format(
        cell=cell_id(exercise, "answer"),
        number=exercise.number,
        name=exercise.name.lower(),
        model_button=MODEL_BUTTON if has_model else "",
        numbers="&#10;".join(str(line) for line in range(1, line_count + 1)),  # one to a line
        coloured=PygmentsBridge().highlight_block(exercise.starter, "python", nowrap=True),
        starter=html.escape(exercise.starter),
        trial_field=TRIAL_FIELD.format(call=html.escape(exercise.first_call)) if has_check else "",
        start_buttons=CHECK_AND_RUN_BUTTONS if has_check else RUN_BUTTON,
    )
