"""Turn the output of `display(HTML(...))` into text, with no tags and with all its words."""

import re

from bs4 import BeautifulSoup

STARTS_WITH_TAG = re.compile(r"\s*<[a-z][a-z\d]*[\s/>]", re.IGNORECASE)
# A `<` that opens no tag, as in "$u<p$" or "if u<p then keep". Few attributes have no value.
ATTRIBUTE = r"""[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+)|controls|open|scoped|nowrap"""
LESS_THAN = re.compile(rf"<(?!!|/?[a-z][a-z\d]*(?:\s+(?:{ATTRIBUTE}))*\s*/?>)", re.IGNORECASE)
ENDS_LINE = ("p", "div", "br", "li", "tr", "table", "h1", "h2", "h3", "h4", "h5", "h6")


def without_tags(output: str) -> str:
    """Return the words and pictures of an output that is HTML, or else the output unchanged."""
    if not STARTS_WITH_TAG.match(output):
        return output
    page = BeautifulSoup(LESS_THAN.sub("&lt;", re.sub(r">\s+<", "> <", output)), "html.parser")
    for image in page.find_all("img"):
        image.replace_with(f"![]({image.get('src', '')})")
    for cell in page.find_all(["th", "td"]):
        cell.append(" | ")
    for block in page.find_all(ENDS_LINE):
        block.insert_after("\n")
    return page.get_text().strip()
