"""Turn the output of `display(HTML(...))` into text. A student typed none of its tags as prose."""

import re

from bs4 import BeautifulSoup

STARTS_WITH_TAG = re.compile(r"\s*<[a-z][a-z\d]*[\s/>]", re.IGNORECASE)
ENDS_LINE = ("p", "div", "br", "li", "tr", "table", "h1", "h2", "h3", "h4", "h5", "h6")


def without_tags(output: str) -> str:
    """Return the words and pictures of an output that is HTML, or else the output unchanged."""
    if not STARTS_WITH_TAG.match(output):
        return output
    page = BeautifulSoup(re.sub(r">\s+<", "> <", output), "html.parser")
    for image in page.find_all("img"):
        image.replace_with(f"![]({image.get('src', '')})")
    for cell in page.find_all(["th", "td"]):
        cell.append(" | ")
    for block in page.find_all(ENDS_LINE):
        block.insert_after("\n")
    return page.get_text().strip()
