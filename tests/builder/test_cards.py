"""The first page's cards, for an instructor's chapters whose pictures are not like ours."""

import pytest
from bs4 import BeautifulSoup
from PIL import Image

from tests.miniature import TOC, run_in

pytestmark = pytest.mark.slow

CHAPTERS = {
    "plot": """```{code-cell}
import matplotlib.pyplot as plt
plt.figure(facecolor="red")
plt.plot([0, 1]);
```""",
    "drawings": "![A straight line, as a vector drawing.](line.svg)\n\n"
    "![A picture that is wholly transparent.](clear.png)",
    "words": "There is no picture here.",
}


def test_a_card_shows_whatever_picture_its_chapter_has(book):
    folder = book / "chapters"
    for name, text in CHAPTERS.items():
        (folder / f"{name}.md").write_text(f"# {name}\n\n{text}\n", "utf-8")
    (folder / "line.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>', "utf-8")
    Image.new("RGBA", (40, 20)).save(folder / "clear.png")
    files = ", ".join(f"{{file: chapters/{name}}}" for name in CHAPTERS)
    (book / "_toc.yml").write_text(f"{TOC}  - caption: Mine\n    chapters: [{files}]\n", "utf-8")
    with (folder / "intro.md").open("a", encoding="utf-8") as intro:
        intro.write("\n{.chapter-cards}\n" + "".join(f"1. [{n}]({n}.md)\n" for n in CHAPTERS))

    run_in(book, "-m", "course", "build")
    built = book / "_build" / "html" / "chapters"
    landing = BeautifulSoup((built / "intro.html").read_text("utf-8"), "html.parser")
    plot, drawings, words = landing.select(".chapter-cards > li")
    for card, colour in [(plot, (255, 0, 0)), (drawings, (255, 255, 255))]:
        with Image.open(built / card.img["src"]) as cover:
            assert cover.getpixel((2, 2)) == pytest.approx(colour, abs=8)  # WebP is lossy
    assert words.a["href"] == "words.html" and not words.img
