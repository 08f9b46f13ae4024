"""An instructor's copy: new names, an omitted chapter, and chapters of their own, in one build."""

import base64
import io
import json
import re
import shutil
import subprocess
import zipfile
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from course.builder.lab import FOLDER, refresh_notebooks
from tests.miniature import TOC, contents, make_book, run_in, solution_words
from tests.support import require_program

pytestmark = pytest.mark.slow

TITLE = "R&D <b>100%</b> of $5 or $6: *a_b* {x} #1 \\ Выборка"
COURSE = "STAT_450 & 6.040"
INSTRUCTOR = 'Dr "Zoë" O\'Brien, Σοφία'
NOTEBOOK = "my course/week 3/Rain data"
OWN_TOC = (
    TOC.replace(
        "  - caption: Two\n",
        "  - caption: An interlude\n    chapters: [{file: interlude}]\n  - caption: Two\n",
    )
    .replace(
        "  - caption: Appendices",
        f"  - caption: Mine\n    numbered: 1\n    chapters: [{{file: {NOTEBOOK}.ipynb}}, "
        "{file: chapters/queues}, {file: chapters/slow}, {file: 'chapters/06-C#'}]\n"
        "  - caption: Guides\n    chapters: [{file: chapters/teaching}]\n  - caption: At the back",
    )
    .replace(
        "{file: chapters/bibliography}", "{file: chapters/bibliography}, {file: chapters/plan}"
    )
)
PLAN = """# A plan

Read [chapter 1](01-coins.md), {prf:ref}`thm-halves`, [](01-coins.md) and [chapter 2](02-dice.md).
"""
QUEUES = """\ufeff# Queues

See [the rain](<../my course/week 3/Rain data.ipynb#totals>) and {prf:ref}`thm-sixths`.

% slide: show "Waiting"

A queue is a line of customers.

$\\newcommand{\\load}{\\mathrm{load}} \\def\\most{20} \\DeclareMathOperator{\\mean}{mean}$
Let its size be
$$
\\mean \\load = 17 \\lt \\most \\tag{Q}
$$
as below.

```pseudocode
wait
```

```python
serve(?)
```

```{code-cell}
import warnings
warnings.warn("a" + "warning")
print("queue" + "output")
```

---

# A second title
""".replace("\n", "\r\n")


def png(colour):
    file = io.BytesIO()
    Image.new("RGB", (40, 20), colour).save(file, "PNG")
    return file.getvalue()


def saved_notebook():
    """A notebook with what Jupyter and Colab put in one."""
    stale = [new_output("stream", text="staleoutput\n")]
    badge = '<a href="https://colab.invalid"><img src="https://colab.invalid/badge.svg"/></a>'
    pasted = {"image.png": {"image/png": base64.b64encode(png("red")).decode()}}
    cells = [
        new_markdown_cell(badge, metadata={"id": "view-in-github"}),
        new_code_cell("!pip install no-such-package", outputs=stale),
        new_markdown_cell("### Totals\n\n![image.png](attachment:image.png)", attachments=pasted),
        new_markdown_cell('---\n<img src="a cloud.png" width=80>\n\n[Up](#Totals), drizzleword.'),
        new_markdown_cell("\\begin{align}\na &= b\n\\end{align}\n\n% slide: show\n\nIt rains."),
        new_code_cell(
            "%matplotlib inline\nimport sys; print('a' + 'warning', file=sys.stderr)\n"
            "import matplotlib.pyplot as plt\nimport numpy as np\n"
            "import gauges\nrain = np.loadtxt('data/rain.csv')\n"
            "print(f'total={rain.sum():g} {gauges.UNIT}')\nplt.plot(rain);",
            outputs=stale,
        ),
        new_markdown_cell("# Later\n\nSee [the dice](../../chapters/02-dice.md).\n\n---"),
        new_code_cell(""),
    ]
    kernel = {"name": "conda-env-stats-py", "display_name": "Python [conda env:stats]"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel, "colab": {"provenance": []}})


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = make_book(tmp_path_factory.mktemp("adapted"))
    config = yaml.safe_load((root / "_config.yml").read_bytes())
    config |= {"title": TITLE, "course_name": COURSE, "instructor": INSTRUCTOR}
    config["html"]["extra_footer"] = "My own footer."
    config["execute"]["exclude_patterns"] = ["slow.ipynb"]
    config["sphinx"]["config"]["omitted_chapters"] = 1
    slow = new_code_cell("import missing", outputs=[new_output("stream", text="savedoutput\n")])
    files = {
        "_config.yml": yaml.safe_dump(config).encode(),
        "_toc.yml": OWN_TOC.encode(),
        "interlude.md": b"# An interlude\n\nBack to [the dice](chapters/02-dice.md).\n",
        "chapters/teaching.md": b"# A guide\n",
        "chapters/plan.md": PLAN.encode(),
        "chapters/06-C#.md": b"# Sharp\n",
        "chapters/queues.md": QUEUES.encode(),
        "chapters/slow.ipynb": nbformat.writes(new_notebook(cells=[slow])).encode(),
        f"{NOTEBOOK}.ipynb": nbformat.writes(saved_notebook()).encode(),
        "my course/week 3/a cloud.png": png("blue"),
        "my course/week 3/data/rain.csv": b"3\n4\n",
        "my course/week 3/data/grades.csv": b"privategrades\n",
        "my course/week 3/gauges.py": b"UNIT = 'mm'\n",
    }
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    return root


@pytest.fixture(scope="module")
def log(root):
    return run_in(root, "-m", "course", "build")


@pytest.fixture(scope="module")
def built(root, log):
    return root / "_build" / "html"


def soup(built, page):
    return BeautifulSoup((built / f"{page}.html").read_text(encoding="utf-8"), "html.parser")


def text_of(notebook):
    return "\n".join("".join(cell["source"]) for cell in json.loads(notebook.read_bytes())["cells"])


def shown(markdown):
    return BeautifulSoup(MarkdownIt().render(markdown), "html.parser").text


def straight(text):
    return text.translate(str.maketrans("“”’", '""\''))


def test_the_build_says_what_depends_on_the_omitted_chapter(log):
    assert "chapter 1 is omitted. These depend on it: chapter 2, exercise set 02." in log


def test_references_keep_their_words_and_lead_to_the_short_page(built):
    dice = soup(built, "chapters/02-dice")
    links = dice.select("article a[href^='01-coins.html'], article a[href*='exercises/01-']")
    words = ["Theorem 1.1", "(1.1)", "Fig. 1.1", "an exercise", "fair coins"]
    assert [link.text for link in links] == words
    assert dice.h1 and "Theorem 2.1" in dice.article.text
    assert "Exercise 2.1" in soup(built, "exercises/02-dice").article.text
    assert "Chapter 1 is not part of this course" in soup(built, "chapters/01-coins").article.text
    assert "not part of this course" in (built / "_previews/chapters/01-coins.js").read_text()


def test_an_appendix_says_which_of_its_links_lead_to_an_omitted_chapter(built):
    words = ["chapter 1 (omitted)", "Theorem 1.1 (omitted)", "Pólya's coins (omitted)", "chapter 2"]
    links = soup(built, "chapters/plan").select("article p a")
    assert [straight(link.text) for link in links] == words
    assert re.findall(r"\[(.*?)\]", text_of(built / "notebooks/chapters/plan.ipynb")) == words


def test_nothing_holds_the_omitted_content_or_a_file_that_no_code_names(built):
    gone = {"By symmetry", "staleoutput", "privategrades", "colab.invalid", "awarning"}
    gone |= solution_words("coins")
    everything = b"\n".join(contents(built))
    assert b"diceprose" in everything
    assert not {word for word in gone if word.encode() in everything}
    assert not (built / "slides/01-coins.html").exists()
    assert not (built / "notebooks/exercises/01-coins.ipynb").exists()


def test_every_link_picture_and_script_of_the_pages_and_decks_exists(built):
    pages = ["interlude", NOTEBOOK, f"{NOTEBOOK}.slides", "slides/queues", "exercises/01-coins"]
    for page in [*pages, *(f"chapters/{path.stem}" for path in built.glob("chapters/*.html"))]:
        for tag in soup(built, page).select("[href], [src]"):
            address = urlsplit(tag.get("href") or tag["src"])
            if address.path and not address.scheme:
                assert ((built / page).parent / unquote(address.path)).exists(), (page, address)


def test_every_link_between_the_notebooks_arrives(built):
    found = 0
    for notebook in built.glob("notebooks/**/*.ipynb"):
        for address in re.findall(r"\]\(([^()\s#]+\.ipynb)", text_of(notebook)):
            assert (notebook.parent / unquote(address)).exists(), (notebook, address)
            found += "%20" in address
    assert found >= 2


def test_a_saved_notebook_is_run_and_gets_all_that_a_chapter_gets(built):
    page = soup(built, NOTEBOOK)
    assert [title.text.rstrip("#") for title in page.select("article h1")] == ["3. Rain data"]
    assert "total=7 mm" in page.article.text
    assert len(page.select("article img")) == 3
    buttons = [link.text for link in page.select(".launch a")]
    assert buttons == ["Run in your browser", "Download notebook", "Slides"]
    assert "It rains." in soup(built, f"{NOTEBOOK}.slides").text
    assert text_of(built / f"notebooks/{NOTEBOOK}.ipynb").count("(data:image/png;base64,") == 2
    for folder in ("notebooks", "lite/files"):
        assert (built / folder / "my course/week 3/data/rain.csv").exists()
        assert (built / folder / "my course/week 3/gauges.py").exists()
    (archive,) = built.glob("live*/book.zip")
    assert "page-files/my course/week 3/data/rain.csv" in zipfile.ZipFile(archive).namelist()
    index = [path for path in built.iterdir() if path.is_dir() and any(path.rglob("*.pf_fragment"))]
    assert b"drizzleword" in b"".join(contents(index[0]))


def test_markdown_needs_no_header_and_a_notebook_may_keep_its_outputs(built):
    queues = soup(built, "chapters/queues")
    assert "queueoutput" in queues.article.text
    assert "= 17" in queues.select_one("div.math").text and "$" not in queues.article.text
    assert [title.text.rstrip("#") for title in queues.select("article h1")] == ["4. Queues"]
    assert "savedoutput" in soup(built, "chapters/slow").article.text


def test_a_chapter_with_a_sign_in_its_name_has_a_working_slides_button(built):
    button = soup(built, "chapters/06-C#").find("a", string="Slides")
    assert button["href"] == "../slides/06-C%23.html"
    assert (built / "slides/06-C#.html").exists()


def test_the_names_are_shown_as_text(built):
    landing = soup(built, "chapters/intro")
    assert landing.article.h1.text == f"{TITLE}#"
    assert landing.select_one(".logo__title").text == TITLE
    assert landing.title.text == TITLE
    assert landing.find(id="welcome")
    assert straight(landing.select_one(".course-names").text) == f"{COURSE} · {INSTRUCTOR}"
    line = f"{TITLE} · {COURSE} · {INSTRUCTOR}"
    assert soup(built, "slides/02-dice").select_one(".course-names").text == line
    assert line in shown(text_of(built / "notebooks/exercises/02-dice.ipynb"))
    for name in ("contents", "chapters/intro"):
        text = shown(text_of(built / f"notebooks/{name}.ipynb"))
        assert TITLE in text and INSTRUCTOR in text


def test_the_credit_stays_under_the_instructors_own_footer(built):
    footer = soup(built, "chapters/intro").select_one(".extra_footer").text
    for words in ["My own footer.", "Adapted from “Conditioning, Sampling", "CC BY 4.0", "Sowers"]:
        assert words in footer


def test_lab_gets_the_own_chapters_and_loses_the_omitted_ones(root, tmp_path):
    copy = shutil.copytree(root, tmp_path / "book", ignore=shutil.ignore_patterns("_build"))
    config = (copy / "_config.yml").read_text()
    (copy / "_config.yml").write_text(config.replace("omitted_chapters: 1", "omitted_chapters: []"))
    refresh_notebooks(copy)
    assert (copy / FOLDER / "exercises/01-coins.ipynb").exists()
    (copy / "_config.yml").write_text(config)
    refresh_notebooks(copy)
    assert not list((copy / FOLDER).glob("[es]*/01-coins*"))
    assert "By symmetry" not in text_of(copy / FOLDER / "chapters/01-coins.ipynb")
    beside = {path.suffix for path in (copy / FOLDER / NOTEBOOK).parent.rglob("*.*")}
    assert beside == {".ipynb", ".csv", ".py", ".whl"}


def test_the_pdf_has_the_names_the_credit_and_the_sites_numbers(root, log):
    for program in ("latexmk", "xelatex", "pdftotext"):
        require_program(program)
    assert "warning" not in run_in(root, "-m", "course", "pdf")
    command = ["pdftotext", "-enc", "UTF-8", str(root / "_build/condbern.pdf"), "-"]
    pages = subprocess.run(command, capture_output=True, check=True).stdout.decode().split("\f")
    cover, back, *rest = (" ".join(straight(page).split()) for page in pages)
    assert all(name in cover for name in (TITLE, COURSE, INSTRUCTOR))
    assert all(words in back for words in ("Adapted from", "condbern developers", "Masuyama"))
    text = " ".join(rest)
    assert "not part of this course" in text and "By symmetry" not in text
    assert "Chapter 2 Dice" in text and "Chapter 3 Rain data" in text and "total=7 mm" in text
    assert "Appendix A Solutions" in text and "Appendix C A plan" in text
    assert "A guide" in text and not re.search(r"Chapter \w+ A guide", text)
    assert "meanload=17<20(Q)" in text.replace(" ", "") and "chapter 1 (omitted)" in text
