"""MyST to plain Markdown, construction by construction."""

import pytest

from course.book.settings import hosted_launchers, site_address
from course.book.sources import Book
from course.notebooks.markdown import Converter
from course.notebooks.setup_cell import setup_source
from course.project import CourseError
from tests.miniature import make_book

COINS = "../chapters/01-coins.ipynb"
CASES = {
    "{prf:ref}`thm-halves`": f"[Theorem 1.1]({COINS}#thm-halves)",
    "{prf:ref}`that one <thm-halves>`": f"[that one (Theorem 1.1)]({COINS}#thm-halves)",
    "{prf:ref}`thm-sixths`": "[Theorem 2.1](#thm-sixths)",
    "{numref}`fig-line`": f"[Fig. 1.1]({COINS}#fig-line)",
    "{numref}`Plot %s <fig-line>`": f"[Plot 1.1]({COINS}#fig-line)",
    "{eq}`eq-total`": f"[(1.1)]({COINS}#equation-eq-total)",
    "{cite:t}`polya`": "[Pólya (1930)](../chapters/bibliography.ipynb)",
    "{cite:p}`{see}polya{p. 3}`": "(see [Pólya, 1930, p. 3](../chapters/bibliography.ipynb))",
    "[the *first*\nchapter](01-coins.md)": f"[the *first* chapter]({COINS})",
    "[](01-coins.md#fair-ones)": f"[Fair ones]({COINS}#fair-ones)",
    "## Fair ones": '<a id="fair-ones"></a>\n\n## Fair ones',
    "[it][one]\n\n[one]: 01-coins.md": f"[it]({COINS})",
    "[this](#ex-01-double)": "[this (Exercise 1.1)](../exercises/01-coins.ipynb#ex-01-double)",
    "[exercise 1.1](#ex-01-double)": "[exercise 1.1](../exercises/01-coins.ipynb#ex-01-double)",
    ":::{dropdown} Why\nSo.\n:::\n\nNext.": (
        "<details>\n<summary>Why</summary>\n\nSo.\n\n</details>\n\n<p></p>\n\nNext."
    ),
    "{py:func}`~condbern.sample_given`": "`sample_given`",
    "{.summary}\nText\n\n% a comment": "Text",
    "- $a +\n  b$\n\n  $$\n  c\n  $$\n- d": "- $a + b$\n\n  $$c$$\n\n- d",
    "| a | b |\n|--:|---|\n| `x\\|y` | {eq}`eq-total` |": (
        f"| a | b |\n| --: | --- |\n| `x\\|y` | [(1.1)]({COINS}#equation-eq-total) |"
    ),
    ":::{prf:proof}\nClear.\n:::": "*Proof.* Clear. ∎",
    ":::{prf:proof}\n1. Clear.\n:::": "*Proof.*\n\n1. Clear.\n\n∎",
    "::::{admonition} Check\n:class: tip\n\nWhy?\n\n:::{dropdown} Answer\nSo.\n:::\n::::": (
        "> **Check**\n>\n> Why?\n>\n> <details>\n> <summary>Answer</summary>\n>\n> So.\n>\n"
        "> </details>"
    ),
    "```{r-tab} r/dice.R\n```": (
        "<details>\n<summary>The same in R</summary>\n\n```r\ndicelisting <- 2\n```\n\n</details>"
    ),
}
UNTOUCHED = [
    "``{eq}`eq-total` `` and `[a](01-coins.md)` are code",
    r"$[a](b)$ and $\{x\}_1 * y_2 *$ are maths, and \$5 is not",
    "````md\n```{note}\n{eq}`eq-total`\n```\n````",
    "3. third\n4. fourth",
    "[elsewhere](https://example.org/a_b?c=d#e)",
]


def plain_markdown(source, page):
    return Converter(Book(page.parent.parent), page).convert(source)


@pytest.fixture(scope="module")
def dice(tmp_path_factory):
    return make_book(tmp_path_factory.mktemp("book")) / "chapters" / "02-dice.md"


@pytest.mark.parametrize(("source", "plain"), [*CASES.items(), *((s, s) for s in UNTOUCHED)])
def test_conversion(dice, source, plain):
    assert Converter(Book(dice.parent.parent), dice, link_notebooks=True).convert(source) == plain
    assert plain_markdown(plain, dice) == plain


def test_a_lone_notebook_has_no_link_that_could_be_dead(dice):
    source = "{prf:ref}`thm-halves` in [chapter 1](01-coins.md), by {cite:t}`polya`"
    assert plain_markdown(source, dice) == "Theorem 1.1 in chapter 1, by Pólya (1930)"


def test_with_an_address_links_and_the_wheel_come_from_the_site(tmp_path):
    root = make_book(tmp_path, address="https://example.org/my course")
    site = "https://example.org/my%20course/"
    plain = plain_markdown("{prf:ref}`thm-halves`", root / "exercises" / "02-dice.md")
    assert plain == f"[Theorem 1.1]({site}chapters/01-coins.html#thm-halves)"
    assert f'book = "{site}"' in setup_source(Book(root))


def test_numbers_follow_an_edit_saved_by_a_windows_editor(book):
    coins = book / "chapters" / "01-coins.md"
    assert plain_markdown("{eq}`eq-total`", book / "chapters" / "02-dice.md") == "(1.1)"
    text = coins.read_text(encoding="utf-8").replace("## Fair", "$$\nx\n$$ (eq-new)\n\n## Fair")
    coins.write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert plain_markdown("{eq}`eq-total`", book / "chapters" / "02-dice.md") == "(1.2)"


@pytest.mark.parametrize("address", ["example.org/book", "ftp://example.org", "https://a.org/?b"])
def test_a_bad_address_is_named(tmp_path, address):
    (tmp_path / "_config.yml").write_text(f"html: {{baseurl: '{address}'}}", encoding="utf-8")
    with pytest.raises(CourseError, match=r"html\.baseurl"):
        site_address(tmp_path)


def test_an_address_may_be_copied_from_the_browser(tmp_path):
    config = "html: {baseurl: 'https://example.org/book/index.html'}"
    (tmp_path / "_config.yml").write_text(config, encoding="utf-8")
    assert site_address(tmp_path) == "https://example.org/book/"


def launchers(root, address, setting):
    text = f"html: {{baseurl: '{address}'}}\nsphinx: {{config: {{{setting}}}}}"
    (root / "_config.yml").write_text(text, encoding="utf-8")
    return hosted_launchers(root, "notebooks/a.ipynb")


@pytest.mark.parametrize("setting", ["", "colab_and_binder: true"])
@pytest.mark.parametrize(
    ("address", "repository"),
    [("https://ada.github.io/book/", "ada/book"), ("https://ada.github.io/", "ada/ada.github.io")],
)
def test_colab_and_binder_follow_from_a_github_address(tmp_path, address, repository, setting):
    assert launchers(tmp_path, address, setting) == {
        "Colab": f"https://colab.research.google.com/github/{repository}/blob/gh-pages/"
        "notebooks/a.ipynb",
        "Binder": f"https://mybinder.org/v2/gh/{repository}/gh-pages?labpath=notebooks%2Fa.ipynb",
    }


@pytest.mark.parametrize("address", ["", "https://example.org/a/", "https://ada.github.io/a/b/"])
def test_no_other_address_gives_them(tmp_path, address):
    assert launchers(tmp_path, address, "") == {}
    with pytest.raises(CourseError, match=r"needs an html\.baseurl of the form"):
        launchers(tmp_path, address, "colab_and_binder: true")


def test_a_private_repository_can_turn_them_off(tmp_path):
    assert launchers(tmp_path, "https://ada.github.io/book/", "colab_and_binder: false") == {}
    with pytest.raises(CourseError, match="must be true or false, got 'false'"):
        launchers(tmp_path, "https://ada.github.io/book/", "colab_and_binder: 'false'")
