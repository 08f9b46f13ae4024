"""Put the pictures that a page's text shows into its notebook, which may be downloaded alone."""

import base64
import mimetypes
import re
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from course.book import syntax
from course.book.own_text import PICTURE
from course.project import CourseError


def with_pictures_inside(markdown: str, page: Path, root: Path) -> str:
    """Return the text with each picture that is a file of the book as a `data:` address."""

    def embedded(picture: re.Match[str]) -> str:
        name = unquote(picture["address"].partition(' "')[0].strip("<>"))
        kind = mimetypes.guess_type(name)[0] or ""
        if ":" in name or not kind.startswith("image/"):
            return picture[0]
        path = root / name[1:] if name.startswith("/") else page.parent / name
        if not path.is_file():
            return picture[0]
        data = base64.b64encode(path.read_bytes()).decode()
        return f"![{picture['alt']}](data:{kind};base64,{data})"

    return PICTURE.sub(embedded, markdown)


def refuse_missing_pictures(handout: NotebookNode) -> None:
    """Raise `CourseError` if a picture still names a file, since students would not see it."""
    texts = [cell.source for cell in handout.cells if cell.cell_type == "markdown"]
    for node in (node for text in texts for node in syntax.walk(text)):
        if node.type == "image" and ":" not in (name := unquote(str(node.attrs["src"]))):
            raise CourseError(f"there is no picture {name}. Put its file in exercises/")
