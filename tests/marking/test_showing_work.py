"""The marker and the feedback show a written answer as the student saw it."""

import base64
import io

from PIL import Image
from playwright.sync_api import expect

from tests.browsing import loopback_only
from tests.classes import elements
from tests.marking.pages import visit
from tests.reports.shown import text_of
from tests.students import PIXEL

TYPED = "Accept if u<p, and **reject** if u>p: $x^2$"
WIDE = "$$" + " + ".join(f"x_{{{n}}}" for n in range(60)) + "$$"


def typed_in_page(student, text):
    student.write("proof_written", "As Jupyter shows it")
    notes = {"typed": text, "markdown": "As Jupyter shows it"}
    student.cell("proof_written")["metadata"]["condbern"] = notes
    return student


def test_what_the_page_knew_reaches_the_marker_and_the_feedback(course, ada):
    typed_in_page(ada, TYPED).write("die_answer", "print(2)")
    ada.cell("die_answer")["outputs"] = [{"output_type": "stream", "text": "1"}]
    ada.cell("die_answer")["metadata"]["condbern"] = {"ran": "print(1)"}
    course.grade(ada=ada)
    course.enter("1", "No: u<p then E[T](1-a), and u>p")
    feedback = text_of(course.page(course.grade()["ada"]))
    for page in (feedback, text_of(course.marking_page())):
        assert "Accept if u<p, and **reject** if u>p: ⟦x2⟧" in page
    assert "No: u<p then E[T](1-a), and u>p" in feedback
    assert feedback.count("edited after its last run") == 1


def test_the_same_work_has_the_same_digest_from_an_earlier_page(course, ada):
    ada.write("proof_written", TYPED)
    course.grade(ada=ada)
    course.enter("3")
    assert course.grade(ada=typed_in_page(ada, TYPED))["ada"]["score"]
    assert not course.row()["attention"]


def test_pictures_that_were_sent_alongside_are_in_the_feedback_once(course, ada):
    ada.write("proof_written", "![proof](proof.png)")
    pixel = base64.b64decode(PIXEL)
    files = {"ada/work.ipynb": ada, "ada/proof.png": pixel, "ada/other.png": pixel + b"\0"}
    page = course.page(course.grade(files)["ada"])
    sent = [f"data:image/png;base64,{base64.b64encode(p).decode()}" for p in (pixel, pixel + b"\0")]
    assert [a["src"] for tag, a in elements(page) if tag == "img"] == sent


def test_the_marker_can_switch_to_the_typed_text_and_scroll_a_formula(course, ada, page, serve):
    text = f"{TYPED}\n\nنقبل $x$ دائما\n\n{WIDE}"
    course.grade(ada=typed_in_page(ada, text))
    visit(page, serve(course))
    typed, rendered = page.locator("#answer .as-typed"), page.locator("#answer .rendered")
    expect(typed).to_be_hidden()
    expect(rendered.locator("p").nth(1)).to_have_css("direction", "rtl")
    expect(rendered.locator(".formula").nth(1)).to_have_css("direction", "ltr")
    scrolled = "formula => { formula.scrollLeft = 1e6; return formula.scrollLeft; }"
    narrow, _, wide = (formula.evaluate(scrolled) for formula in rendered.locator(".formula").all())
    assert narrow == 0 < wide

    page.keyboard.press("=")
    expect(rendered).to_be_hidden()
    assert typed.inner_text() == text
    expect(page.locator(".mark:focus")).to_have_value("")
    page.get_by_label("As typed").click()
    expect(rendered).to_be_visible()


def test_printed_columns_scroll_and_black_is_seen_in_the_dark(course, ada, page, serve):
    ada.write("proof_written", r"$\color{black}{x}$").add("print(table)", "proof_written")
    ada.cells[-1]["outputs"] = [{"text": "  0.375" * 40}, {"text": "A long sentence. " * 40}]
    course.grade(ada=ada)
    page.emulate_media(color_scheme="dark")
    visit(page, serve(course))
    scrolls = "outputs => outputs.map((output) => output.scrollWidth > output.clientWidth)"
    assert page.locator("#answer .output").evaluate_all(scrolls) == [True, False]
    expect(page.locator("#answer .formula use")).to_have_css("fill", "rgb(255, 255, 255)")


def test_a_formula_that_fits_has_no_shadow_at_a_zoom_of_125_percent(course, ada, browser, serve):
    course.grade(ada=ada.write("proof_written", r"$x$ $\sqrt{U}$ $U$ $$x \le y$$ " * 3))
    with browser.new_context(device_scale_factor=1.25) as context:
        page = visit(loopback_only(context), serve(course))
        page.locator("svg").evaluate_all("all => all.forEach((svg) => svg.style.opacity = 0)")
        picture = Image.open(io.BytesIO(page.locator("#answer .rendered").screenshot()))
    darkest, _ = picture.convert("L").getextrema()
    assert darkest > 250
