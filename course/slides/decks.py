"""Make a chapter's deck from its built page, so that numbers, figures and styles are the book's.

`extension.py` calls `make_deck` for each chapter. `selection.py` chooses what is shown, and this
module adapts it and fills in the template, `deck/deck.html`.
"""

import copy
import posixpath
import re
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from jinja2 import Environment

from course.book.formulas import wider_forms
from course.slides.figures import arrange_around_figure
from course.slides.markup import element
from course.slides.parts import contents_of_fold
from course.slides.selection import choose_slides
from course.slides.steps import number_fragments

# The page's other scripts work on its menus, code cells and exercises.
SCRIPTS_KEPT = re.compile(r"mathjax|/explore\.js", re.I)
# Highlighted code is most of a page's markup, and parsing it would be most of the cost.
LISTING = re.compile(r'(<div class="cell_input[^>]*>(?:\s*<div[^>]*>)*<pre>)(.*?)(?=</pre>)', re.S)
TAG = re.compile(r"<[^>]*>")
# A displayed formula as Sphinx writes it. The group is the author's own TeX.
DISPLAYED = re.compile(r"\s*\\\[(?:\\begin\{split\})?(.*?)(?:\\end\{split\})?\\\]\s*", re.S)


def make_deck(
    page_html: str, address: str, template: str, *, names: str = "", folder: str = ""
) -> str:
    """Return the HTML of a page's deck.

    `address` leads from the deck to the page. The two must be equally deep in the site's folders,
    so that the addresses of pictures and styles hold for both. `folder` leads to the scripts
    that all decks share. `names` is the course's names, as plain text.
    """
    plain = LISTING.sub(lambda listing: listing[1] + TAG.sub("", listing[2]), page_html)
    page = BeautifulSoup(plain, "html.parser")
    chapter = page.select("article section")[0]
    for link in chapter.select(".headerlink"):
        link.decompose()
    number = ""
    for part in chapter.select("h1 .section-number"):
        number += part.text
        part.decompose()  # which leaves the title alone in its heading
    slides = choose_slides(chapter)
    for slide in slides:
        if slide.figure:
            arrange_around_figure(slide, slide.figure)
        slide.blocks = _adapted(slide.blocks, page, address)

    scripts = [tag for tag in page.select("head script") if SCRIPTS_KEPT.search(str(tag))]
    return (
        Environment(autoescape=True)
        .from_string(template)
        .render(
            address=address,
            names=names,
            folder=folder,
            number=number.strip(". "),
            title=chapter.select("h1")[0].text,
            assets=[*page.select("head link:is([rel=stylesheet], [rel~=icon])"), *scripts],
            slides=slides,
        )
    )


def _adapted(blocks: list[Tag], page: BeautifulSoup, address: str) -> list[Tag]:
    """Return the blocks as a slide needs them."""
    holder = element("<div></div>", *blocks)
    for section in holder.select("section"):
        section.name = "div"  # or reveal.js takes it for a slide
        section["class"] = "box-content"
    for tag in holder.select("[id]"):
        tag["data-label"] = tag.attrs.pop("id")  # a slide may be split, which repeats its elements
    for tag in holder.select("[loading]"):
        del tag["loading"]  # a picture must be measured
    for link in holder.select("a[href]"):
        link["href"] = _link_from_deck(str(link["href"]), address)
    for fold in holder.select("details"):
        answer = page.new_tag("div", attrs={"class": "slide-answer fragment"})
        answer.extend(contents_of_fold(fold))
        button = page.new_tag("button", type="button", attrs={"class": "slide-reveal"})
        button.string = "Show the answer"
        fold.replace_with(button, answer)
    for formula in holder.select("div.math"):
        _offer_wider_forms(formula, page)
    number_fragments(holder)
    return holder.select(":scope > *")


def _link_from_deck(link: str, address: str) -> str:
    if link.startswith("#"):
        return address + link
    if urlsplit(link).scheme:
        return link
    return posixpath.join(posixpath.dirname(address), link)


def _offer_wider_forms(formula: Tag, page: BeautifulSoup) -> None:
    """Put the formula's wider forms before it. `fitting.js` keeps the first that fits."""
    found = DISPLAYED.fullmatch(formula.contents[-1].text)
    forms = wider_forms(found[1]) if found else []
    if not forms:
        return
    formula.wrap(page.new_tag("div", attrs={"class": "slide-forms"}))
    for form in forms:
        wider = copy.copy(formula)
        wider.contents[-1].replace_with(rf"\[{form}\]")
        formula.insert_before(wider)
