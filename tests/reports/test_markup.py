"""The marker sees what the student saw, and none of the student's own markup."""

import base64
import functools
import json
import random
import re
import sys

import pytest
from markdown_it import MarkdownIt

from course.lms.ipynb import read_notebook
from course.reports import mathjax, maths
from course.reports.html_output import without_tags
from course.reports.markup import render, render_book
from course.reports.maths import Formula, split_formulas, without_repeated_glyphs
from course.reports.notebook_text import notebook_markdown
from course.reports.pdf_formulas import shape_of
from tests.classes import elements
from tests.reports.shown import FORMULAS, pieces_of, text_of
from tests.students import PIXEL

URL = f"data:image/png;base64,{PIXEL}"


def cell(**fields):
    return read_notebook(json.dumps({"cells": [fields]}).encode()).cells[0]


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("![a](attachment:Screenshot%202026.png)", "Screenshot%202026.png"),
        ("![a](attachment:Screenshot%202026.png)", "Screenshot 2026.png"),
        ("![a](<attachment:Screenshot 2026.png>)", "Screenshot 2026.png"),
        ("![a](attachment:Screenshot 2026.png)", "Screenshot 2026.png"),
        ('<img src="attachment:big.png" width="400">', "big.png"),
        ("<div align=center>\n<IMG width=50% SRC='attachment:big.png'/>\n</div>", "big.png"),
        ("I forgot to show it.", "big.png"),
        (f'<img src="{URL}" width="400">', None),
        (f"![a]({URL})", None),
        (f"![a][one]\n\n[one]: <{URL}>", None),
    ],
)
def test_a_picture_is_shown_once_however_it_was_attached(source, name):
    attached = cell(attachments={name: {"image/png": PIXEL}} if name else {}).attachments
    page = render(source, attached)
    assert [a["src"] for tag, a in elements(page) if tag == "img"] == [
        URL
    ] and PIXEL not in text_of(page)


@pytest.mark.parametrize("encode", [str, lambda svg: base64.b64encode(svg.encode()).decode()])
def test_a_drawing_is_shown_unless_it_holds_a_script(encode):
    def outputs(svg):
        return cell(outputs=[{"data": {"image/svg+xml": encode(svg)}}]).outputs

    assert outputs("<svg><path/></svg>")[0]["picture"].startswith("data:image/svg+xml;base64,")
    assert outputs("<svg onload='f()'/>") == outputs("<svg><script/></svg>") == []


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("**So** (*a*), _b_, ~~c~~.", "<strong>So</strong> (<em>a</em>), <em>b</em>, <s>c</s>."),
        ("See https://example.org/a.", 'href="https://example.org/a"'),
        ("`<br>` and `$a` or `$b`", "<code>&lt;br&gt;</code> and <code>$a</code> or <code>$b"),
        ("```\n$x$\n```", "<code>$x$\n</code>"),
        ("one\ntwo", "one<br>\ntwo"),
        (r"\*a\* for \$5 or \\$6", "*a* for $5 or $6"),
        ("|a|b|\n|-|-|\n|$P(A|B)$|half|", "<td>half</td>"),
        ("![proof](proof.jpg)", "![proof](proof.jpg) <em>[a picture that is not in the notebook]"),
        ("نقبل x", '<p dir="auto">نقبل'),
    ],
)
def test_text(source, shown):
    assert shown in render(source)


@pytest.mark.parametrize(
    "data",
    [
        {"text/latex": r"$\displaystyle x^2$", "text/plain": "<IPython.core.display.Math object>"},
        {"text/markdown": "So $x^2$", "text/plain": "<IPython.core.display.Markdown object>"},
    ],
)
def test_displayed_formulas(data):
    assert "<msup>" in render(cell(outputs=[{"data": data}]).outputs[0]["markdown"])


@pytest.mark.parametrize(
    "source",
    [
        "<a href='javascript:f()'>x</a> [x](data:text/html,x) [x](/save) <file:///etc>",
        "<b onclick=f() style='position:fixed'>x</b> <span onclick=f()>x</span>",
        "<img src=x onerror=f()> <img src='https://example.org/a.png'>",
        "</div></section><table><b><iframe src=x><style>*{}</style><form><base href=x>",
        "<b><i>x</b></i> <a href='https://example.org/\"onclick=\"f()'>x</a>",
    ],
)
def test_nothing_runs_loads_or_stays_open(source):
    page = render(source)
    for tag, attributes in elements(page):
        assert tag in ("p", "a", "em") and set(attributes) <= {"href", "target", "rel", "dir"}
        assert attributes.get("href", "https://").startswith("https://")
        assert page.count(f"</{tag}>") == [t for t, _ in elements(page)].count(tag)


# Each of these is shown with every character, whether it is plain text or Markdown.
PROSE = [
    "Accept if u<p then keep x, and reject if u>p.",
    "if u<p then keep x,\nand reject if u>p",
    "E[T](1-a) and n![k](n-k)",
    "2*3*4 and p**2 + q**2 = 1 - 2*p*(1-p), (1-a)**m * x**-1 and y**-1",
    "f^*(x) = g^*(x) by (*) and (*), and (a)_i + x_{j} = (b)_k",
    "It costs $5 and $6.",
    r"A \(B, \{1, 2\}, a \\ b",
    "<b>bold</b> <!-- a note --> <script>f()</script> <x:y> &lt; &amp; &#65;",
    "[1]: Feller\n\n[note]: https://example.org/a 'page 3'",
    "[the book](https://example.org/a%20b)",
    "1. one\n1. two\n7) three\n\n007. four",
    "a\n+ b\n- c\n> 0\n# of trials\n===",
    "|a|b|\n|-|-|\n|1|2|three|",
    "a \\\nb",
    "2*√n + 3*√m, and 5%*a or 6%*b",
    "for _, x in pairs or (_, y)",
    r"R\[0, 1] and R\[2, 3)",
    "|k|p|\n|-|-|\n|1|0.7|∞|",
]


@pytest.mark.parametrize("is_plain_text", [True, False])
@pytest.mark.parametrize("source", PROSE)
def test_mathematics_in_prose_keeps_every_sign(source, is_plain_text):
    def signs(text):
        return "".join(text.split())

    assert signs(text_of(render(source, is_plain_text=is_plain_text))) == signs(source)
    assert signs(in_jupyter(notebook_markdown(source, is_plain_text=is_plain_text))) == signs(
        source
    )


def in_jupyter(markdown):
    """Return the text that ordinary Markdown shows. Like Jupyter, it leaves formulas alone."""
    pieces = split_formulas(markdown, is_markdown=True)
    text = "".join(
        piece if isinstance(piece, str) else "".join(f"&#{ord(c)};" for c in piece.tex)
        for piece in pieces
    )
    return text_of(MarkdownIt("js-default", {"html": True}).render(text)).replace("\\$", "$")


def test_plain_text_is_never_markdown():
    page = render("**a**\n    _b_\n\n- c \\(x\\) \\[y\\]", is_plain_text=True)
    assert pieces_of(page)[0] == "**a** _b_ - c ⟦x⟧ ⟦y⟧" and "**a**\n    _b_</p>" in page


@pytest.mark.parametrize("is_plain_text", [True, False])
@pytest.mark.parametrize(("source", "typeset", "as_typed"), FORMULAS)
def test_a_formula_is_typeset_or_shown_as_typed(source, typeset, as_typed, is_plain_text):
    page = render(source, is_plain_text=is_plain_text)
    text, sources = pieces_of(page)
    assert text.count("⟦") == typeset and "<li" not in page.replace("<line", "")
    assert sources == (re.findall(r"\$.+?\$", source) if as_typed is None else as_typed)


def test_the_lines_of_a_formula_are_not_run_together():
    assert render(r"$$a = b \\ c = d$$").count("<mtr") == 2


def test_an_escaped_bracket_is_no_formula():
    shown = text_of(render(r"By \[Feller, page 3\], P\[X=1\] and E\[ X \] are in \[0, 2^k\]."))
    assert shown == "By [Feller, page 3], P[X=1] and E[ X ] are in [0, 2^k]."


def test_the_steps_of_an_algorithm_keep_their_indents():
    steps = "Repeat:\n  draw **u**\n\tkeep it"
    for shown in (render(steps), notebook_markdown(steps)):
        assert [line.count("\N{NO-BREAK SPACE}") for line in shown.splitlines()] == [0, 2, 4]


@pytest.mark.parametrize(
    "source", [r"\(x % 2\)", r"\[ x % 2 \]", r"see \eqref{a}", r"\begin{proof} So. \end{proof}"]
)
def test_jupyter_is_kept_from_typesetting_what_we_show_as_typed(source):
    download = mathjax.call("toMarkdown", source)
    for markdown in (download, notebook_markdown(source)):
        assert not re.search(r"\\([(\[]|begin|eqref)", markdown)
        assert in_jupyter(markdown).replace("\N{WORD JOINER}", "") == source
    assert mathjax.call("fromMarkdown", download) == source


def test_a_raw_cell_is_not_markdown():
    assert cell(cell_type="raw").is_plain_text and not cell(cell_type="markdown").is_plain_text


@pytest.mark.parametrize(
    ("output", "text"),
    [
        ({"text": "\x1b[1;31mmean\x1b[0m 0.375"}, "mean 0.375"),
        (
            {"data": {"application/vnd.plotly.v1+json": {}, "text/html": "<div></div>"}},
            "[an interactive plot is in the notebook]",
        ),
    ],
)
def test_outputs_that_need_a_terminal_or_a_script(output, text):
    assert cell(outputs=[output]).outputs == [{"text": text}]


@pytest.mark.parametrize(
    ("reference", "names"),
    [
        ("q2/proof.png", ["a.zip/q1/proof.png", "a.zip/q2/proof.png"]),
        (r".\q2\Proof.PNG", ["a.zip/q1/proof.png", "a.zip/q2/proof.png"]),
        ("proof.png", ["ada/old proof.png", "ada/proof.png"]),
        ("scans/proof.png", ["ada_1_11_old_proof.png", "ada_1_12_proof.png"]),
    ],
)
def test_the_right_one_of_two_pictures_with_like_names_is_shown(reference, names):
    page = render(f"![]({reference})", {}, dict(zip(names, ["wrong", "right"], strict=True)))
    assert [a["src"] for tag, a in elements(page) if tag == "img"] == ["right"]


def test_boxes_strokes_and_numbers_are_drawn():
    assert "<rect" in render(r"$\boxed{p}$") and "<line" in render(r"$\cancel{p}$")
    assert "(7)" in text_of(render(r"$$p \tag{7}$$"))


def test_jupyter_s_brackets_and_the_book_s_links():
    assert pieces_of(render(r"so \\(a\\) and \\[b\\]"))[0] == "so ⟦a⟧ and ⟦b⟧"
    page = render_book("See [$x$](https://example.org)\nand [this](javascript:f()).")
    assert text_of(page).startswith("See ⟦x⟧ and") and page.count("<a href=") == 1
    assert text_of(render_book("<details>\n<summary>In R</summary>\n\nx\n</details>")) == "In R x"


def test_an_output_in_html_is_shown_without_its_tags():
    output = f"<table><tr><td>1</td><td>$x$</td></tr></table><img src='{URL}'>"
    page = render(without_tags(output))
    assert text_of(page) == "1 | ⟦x⟧ |" and URL in page


def test_a_page_has_each_glyph_once():
    page = "".join(without_repeated_glyphs([render("$xy$"), render("$yx$ $y$")]))
    outlines = [f"#{a['id']}" for tag, a in elements(page) if tag == "path"]
    used = [a["xlink:href"] for tag, a in elements(page) if tag == "use"]
    assert len(used) == 5 and sorted(outlines) == sorted(set(used))


def test_the_pdf_draws_a_formula_at_its_size_or_not_at_all():
    shape = shape_of(Formula("", r"\frac{a+b}{\sqrt{c}} \le x_i^2", display=True))
    drawn = shape.path.get_extents()
    assert drawn.x1 == pytest.approx(shape.width, abs=0.15)
    assert (drawn.y0, drawn.y1) == pytest.approx((-shape.depth, shape.height), abs=0.1)
    assert shape_of(Formula("", r"\text{م}", display=False)) is None


def test_the_pdf_draws_boxes_strokes_and_numbers():
    def shape(tex):
        return shape_of(Formula("", tex, display=True))

    def outlines(tex):
        return len(shape(tex).path.to_polygons())

    assert outlines(r"\boxed{x}") == outlines("x") + 4  # its sides, with nothing between them
    assert outlines(r"\cancel{x}") == outlines("x") + 1
    assert shape(r"x \tag{1}").width == shape(r"x \qquad\text{(1)}").width
    assert shape(r"\begin{align}x \tag*{A}\\ y \tag{2}\end{align}")


SIGNS = [
    *"<>*_|[]()\\&#`~!$%{}-+=:;^\"'",
    *(" ", " ", " ", "\n", "\n", "\n\n", "\n    ", "\n- ", "\n> ", "\n# ", "\n```", "\n|-|-|\n"),
    *("**", "](", "]: ", "![", "<!--", "-->", "<p ", "<b>", "</b>", "<img src=", "$$", ". ", "\n["),
]


def random_answer(rng):
    """Return a text and its words and numbers, each of which is different."""
    words = [rng.choice(["w{}z", "{}", "é{}z"]).format(n) for n in rng.sample(range(100, 999), 14)]
    signs = ["".join(rng.choices(SIGNS, k=rng.randint(1, 3))) for _ in words]
    return "".join(sign + word for sign, word in zip(signs, words, strict=True)), words


@pytest.mark.parametrize("is_plain_text", [True, False], ids=["page", "notebook or comment"])
def test_every_word_and_number_is_shown_in_order(is_plain_text):
    rng = random.Random(0)
    for _ in range(300):
        source, words = random_answer(rng)
        forms = [
            text_of(render(source, is_plain_text=is_plain_text)),
            in_jupyter(notebook_markdown(source, is_plain_text=is_plain_text)),
        ]
        if is_plain_text:  # This is the download, as Jupyter shows it.
            forms.append(in_jupyter(mathjax.call("toMarkdown", f"\n\n{source}")))
        for shown in forms:
            # TeX puts a subscript before a superscript, whichever was typed first.
            in_order = words if "^" not in source or "⟦" not in shown else []
            assert re.search(".*".join(in_order), shown), (source, shown)
            assert all(word in shown for word in words), (source, shown)


def test_a_comparison_in_an_output_with_tags_is_kept():
    output = "<b>So:</b> keep if $u<p$ and $v>q$, or if u<p then keep, and stop if u>p."
    assert without_tags(output) == output.replace("<b>", "").replace("</b>", "")


def test_a_styled_table_is_shown_and_not_its_name():
    data = {
        "text/plain": "<pandas.io.formats.style.Styler at 0x7f3a>",
        "text/html": '<style type="text/css">td {top: 0}</style><table><td>0.375</td></table>',
    }
    (output,) = cell(cell_type="code", outputs=[{"data": data}]).outputs
    assert without_tags(output["markdown"]) == "0.375 |"


def test_a_formula_in_the_feedback_notebook_has_no_blank_line():
    assert notebook_markdown("$$a<b\n\nc>d$$", is_plain_text=True) == "$$a<b\nc>d$$"


def test_a_call_that_fills_the_memory_ends_only_itself():
    with pytest.raises(mathjax.NoResult):
        mathjax.call("(() => { for (const all = []; ; ) all.push(Array(1e5).fill(0.5)); })")
    assert mathjax.call("typeset", "x", False)


def test_every_word_is_shown_on_a_computer_where_the_engine_does_not_start(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "py_mini_racer", None)
    monkeypatch.setattr(mathjax, "_engine", functools.cache(mathjax._engine.__wrapped__))
    text = r"Keep if $u<\frac{p}{2}$, or u<p and v>q."
    in_jupyter = MarkdownIt("js-default", {"html": True}).render(notebook_markdown(text))
    assert text_of(render(text)) == text_of(in_jupyter) == text
    assert maths.split_formulas("$x$", is_markdown=False) == ["$x$"]
    assert caplog.text.count("mini-racer did not start") == 1
