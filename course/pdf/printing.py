"""Adapt the pages for paper: sliders become figures, folds become text, and formulas widen.

Sphinx runs these transforms when it writes LaTeX. The design itself is in `latex/coursebook.sty`.
"""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx_proof.nodes import NODE_TYPES, proof_node

from course.book.contents import BIBLIOGRAPHY, Page, read_contents
from course.book.formulas import wider_forms
from course.book.names import CSS_CLASS
from course.pdf.printed_answers import ANSWERS_TITLE
from course.pdf.raw_latex import command, insert_before, latex
from course.pdf.tables import fit_table

FIGURE_WIDTH = "10.9cm"  # a figure's 1296 pixels then print at 300 to the inch
SHOWN_FOR = " Shown for "  # how `explore` ends the plain text of its output
GLOSSARY = "chapters/glossary"
# A definition such as \newcommand{\E}[1]{\mathbb{E}(#1)}. The group is all but its first word.
MACRO = re.compile(
    r"\\(?:newcommand|renewcommand|def)\s*((?:\{\\\w+\}|\\\w+)\s*(?:\[\d\])?\s*"
    r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})"
)
# TeX allows this kind of definition only before the book begins.
OPERATOR = re.compile(r"\\DeclareMathOperator(\*?)\s*(\{\\\w+\}|\\\w+)\s*(\{[^{}]*\})")
LATEX_ELEMENTS = {
    "papersize": "a4paper",
    "pointsize": "11pt",
    "extraclassoptions": "openany",
    "fncychap": "",
    "figure_align": "H",  # the prose says "the next figure"
    "sphinxsetup": "hmargin=2.3cm, TitleColor={gray}{0}, InnerLinkColor={rgb}{0,0.27,0.45}",
    # Sphinx drops the title of the first page.
    "tableofcontents": r"\sphinxtableofcontents\chapter*{Preface}\markboth{Preface}{Preface}",
    "preamble": r"\usepackage{coursebook}",
}


class PrepareForPrint(SphinxPostTransform):
    """Makes the changes that must come before the other extensions' transforms."""

    default_priority = 3  # before MyST-NB keeps one form of each output and drops the rest
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for container in list(self.document.findall(nodes.container)):
            if container.get("nb_element") == "mime_bundle":
                _say_which_frame(container)
                for image in container.findall(nodes.image):
                    image.attributes.update(width=FIGURE_WIDTH, align="center")
        for proof in list(self.document.findall(proof_node)):
            title = proof.previous_sibling()
            if isinstance(title, nodes.rubric) and title.astext() == "Proof":
                proof.parent.remove(title)  # a fold's title, which the proof says again
            proof.replace_self(_as_running_text(proof[0].children))
        for formula in [
            *self.document.findall(nodes.math),
            *self.document.findall(nodes.math_block),
        ]:
            _move_macros_out(formula)
        for formula in self.document.findall(nodes.math_block):
            _offer_wider_forms(formula)
        # sphinx-proof finds a theorem's page by matching the title to a name. That fails once an
        # apostrophe has been curled, and the theorem then loses its number and its label.
        for section in self.document.findall(nodes.section):
            if title := self.env.titles.get(section.get("docname", "")):
                section["names"].append(title.astext().lower())


class FinishForPrint(SphinxPostTransform):
    """Makes the changes that must come after them, such as keeping a title with its text."""

    default_priority = 730  # after links are resolved and folds opened
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        pages = read_contents(self.env.srcdir)
        for node in list(self.document.findall(nodes.Element)):
            if CSS_CLASS in node["classes"]:
                node.parent.remove(node)  # the title page has these names
            elif isinstance(node, addnodes.start_of_file):
                page = pages.get(node["docname"])
                if page and page.is_top:
                    insert_before(node, latex(_numbering(page, pages)))
            elif type(node) in NODE_TYPES.values():
                insert_before(node, latex(r"\numberedbox"))
            elif isinstance(node, nodes.raw) and node.astext().endswith(r"\nopagebreak"):
                node.insert(0, nodes.Text(r"\keeproom{8}"))  # a listing ignores that request
            elif isinstance(node, nodes.table):
                fit_table(node)
            elif isinstance(node, nodes.field_list):
                insert_before(node, latex(r"\keeproom{4}"))
            elif isinstance(node, nodes.rubric) and node.astext() != ANSWERS_TITLE:
                _format_minor_title(node)
            elif isinstance(node, nodes.section) and node.get("docname") == GLOSSARY:
                _format_glossary(node)


def _numbering(page: Page, pages: dict[str, Page]) -> str:
    """Return the command that numbers this chapter, whatever an instructor has called its part."""
    if page.is_lesson or page.chapter:
        return rf"\chapternumber{{{page.chapter}}}"
    in_part = [name for name, other in pages.items() if other.part == page.part]
    if page.name != in_part[0]:
        return ""
    return r"\letteredchapters{}" if BIBLIOGRAPHY in in_part else r"\unnumberedchapters{}"


def _move_macros_out(formula: nodes.Element) -> None:
    """Let later formulas use this one's macros, as on the site. TeX would forget them at its end.

    A name that TeX has already keeps its meaning, since the rest of the book may need it.
    """
    tex = OPERATOR.sub(r"\\newcommand\2{\\operatorname\1\3}", formula.astext())
    if macros := MACRO.findall(tex):
        insert_before(formula, latex("".join(rf"\providecommand{macro}" for macro in macros)))
        formula[:] = [nodes.Text(MACRO.sub("", tex).strip() or "{}")]


def _offer_wider_forms(formula: nodes.math_block) -> None:
    """Give TeX each form of the formula. It measures them, and uses the widest that fits."""
    tex = formula.astext().strip()
    if forms := wider_forms(tex):
        spare = "5em" if formula.get("label") else "1em"  # a numbered formula needs more room
        for form in reversed(forms):
            tex = rf"\iffits{{{spare}}}{{{form}}}{{{tex}}}"
        formula[:] = [nodes.Text(tex)]


def _format_minor_title(title: nodes.rubric) -> None:
    """Put the title of a fold or tab at the start of its first paragraph, or else above it."""
    text = title.next_node(descend=False, siblings=True)
    if isinstance(text, nodes.paragraph):
        text[:0] = [nodes.strong("", "", *title.children, nodes.Text(".")), nodes.Text(" ")]
        title.parent.remove(title)
    else:
        title.replace_self(command(r"\minortitle", title))


def _format_glossary(section: nodes.section) -> None:
    """Indent each entry under its term, and add a page number to each of its links."""
    for entry in section.children[:]:
        if not (isinstance(entry, nodes.paragraph) and entry.next_node(nodes.strong)):
            continue
        for link in list(entry.findall(nodes.reference)):
            if link.get("refuri", "").startswith("%"):  # how Sphinx marks a link within the book
                page, _, anchor = link["refuri"][1:].partition("#")
                link += latex(rf", page~\pageref*{{{page}:{anchor or ':doc'}}}")
        entry.replace_self([latex(r"\begin{glossaryentry}"), entry, latex(r"\end{glossaryentry}")])


def _say_which_frame(bundle: nodes.container) -> None:
    """Add the slider's setting to its caption, since paper shows only one frame."""
    forms = {form["mime_type"]: form.astext() for form in bundle.children}
    if 'class="explore"' not in forms.get("text/html", ""):
        return
    sentence = SHOWN_FOR + forms["text/plain"].rpartition(SHOWN_FOR)[2]
    caption = bundle.parent.next_node(nodes.caption)
    if caption is not None:
        caption += nodes.Text(sentence)
    else:
        bundle.parent += nodes.paragraph("", sentence)


def _as_running_text(blocks: list[nodes.Node]) -> list[nodes.Node]:
    """Return the blocks of a proof, starting with "Proof." and ending with a square."""
    first = blocks[0].next_node(nodes.Text)
    rest = nodes.Text(first.astext().removeprefix("Proof."))
    first.parent.replace(first, [nodes.emphasis("", "Proof."), rest])
    end = latex(r"\nobreak\hspace*{\fill}\(\square\)")
    if isinstance(blocks[-1], nodes.paragraph):
        blocks[-1] += end
        return blocks
    return [*blocks, nodes.paragraph("", "", end)]


def set_page_design(_app: Sphinx, config: Config) -> None:
    """Set Sphinx's options for LaTeX. Any `latex_elements` in `_config.yml` take precedence."""
    config.latex_elements = {**LATEX_ELEMENTS, **config.latex_elements}
    config.latex_domain_indices = False
    config.latex_use_xindy = False  # `index.py` gives plain keys, which makeindex can sort
    config.latex_table_style = ["booktabs"]  # striped rows spill over inside a box
    packages = Path(__file__).with_name("latex").glob("*.sty")
    config.latex_additional_files = [*config.latex_additional_files, *map(str, sorted(packages))]


def setup(app: Sphinx) -> None:
    # Before sphinx-jupyterbook-latex, which adds to the preamble.
    app.connect("config-inited", set_page_design, priority=400)
    app.add_post_transform(PrepareForPrint)
    app.add_post_transform(FinishForPrint)
