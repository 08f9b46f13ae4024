"""Set paragraphs of plain text with TeX on the pages of a PDF, for `feedback_pdf.py`.

Lengths are in em, the size of the font, unless their names say otherwise.
"""

import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D

from course.reports.maths import Formula, split_formulas
from course.reports.pdf_formulas import Shape, shape_of

FONT = "DejaVu Sans Mono"  # Matplotlib includes it, and its letters all have the same width
FONT_POINTS = 10
EM_INCHES = FONT_POINTS / 72
PAGE_INCHES = (8.27, 11.69)  # A4
MARGIN_INCHES = 0.8
LETTER_WIDTH, LETTER_HEIGHT, LETTER_DEPTH, LINE_GAP = 0.602, 0.85, 0.25, 0.3
LINE_CHARACTERS = 80
LINE_WIDTH = LINE_CHARACTERS * LETTER_WIDTH
TEXT_HEIGHT = (PAGE_INCHES[1] - 2 * MARGIN_INCHES) / EM_INCHES
FORMULA_SCALE = 1.15  # TeX's letters are smaller than the font's
# A line's end, some spaces, or a word. A word that is longer than a line is cut.
WORD = re.compile(rf"\n|[^\S\n]+|\S{{1,{LINE_CHARACTERS}}}")


class Box(NamedTuple):
    """Some text, or a formula's shape with its source as the text."""

    text: str
    shape: Shape | None = None

    @property
    def width(self) -> float:
        return self.shape.width * FORMULA_SCALE if self.shape else len(self.text) * LETTER_WIDTH


def write_pdf(paragraphs: Iterable[str]) -> bytes:
    """Return the file of a PDF in which each paragraph starts a new line."""
    pages: list[Figure] = []
    used = TEXT_HEIGHT
    for line in (line for paragraph in paragraphs for line in _lines(paragraph)):
        shapes = [box.shape for box in line if box.shape]
        height = max([LETTER_HEIGHT, *(shape.height * FORMULA_SCALE for shape in shapes)])
        depth = max([LETTER_DEPTH, *(shape.depth * FORMULA_SCALE for shape in shapes)])
        if used + height + depth > TEXT_HEIGHT:
            pages.append(Figure(figsize=PAGE_INCHES))
            used = 0
        _draw_line(pages[-1], line, used + height)
        used += height + depth + LINE_GAP
    file = io.BytesIO()
    with PdfPages(file, metadata={"CreationDate": None}) as pdf:  # so that a rerun gives the same
        for page in pages:
            pdf.savefig(page)
    return file.getvalue()


def _boxes(paragraph: str) -> Iterator[Box]:
    for piece in split_formulas(paragraph, is_markdown=False):
        if isinstance(piece, Formula):
            shape = shape_of(piece)
            if shape and _fits(shape):
                yield Box(piece.source, shape)
                continue
        words = piece.source if isinstance(piece, Formula) else piece.replace("\\$", "$")
        yield from map(Box, WORD.findall(words.expandtabs(4)))


def _fits(shape: Shape) -> bool:
    height = (shape.height + shape.depth) * FORMULA_SCALE
    return 0 < shape.width * FORMULA_SCALE <= LINE_WIDTH and height < TEXT_HEIGHT


def _lines(paragraph: str) -> Iterator[list[Box]]:
    """Yield each line's boxes. Words that stand together are joined in one box."""
    line: list[Box] = []
    for box in _boxes(paragraph):
        is_full = sum(other.width for other in line) + box.width > LINE_WIDTH
        if box.text == "\n" or (line and is_full):
            yield line
            line = []
            if box.text.isspace():
                continue
        if line and not line[-1].shape and not box.shape:
            line[-1] = Box(line[-1].text + box.text)
        else:
            line.append(box)
    yield line


def _draw_line(page: Figure, line: list[Box], baseline: float) -> None:
    inches = page.dpi_scale_trans
    x, y = MARGIN_INCHES, PAGE_INCHES[1] - MARGIN_INCHES - baseline * EM_INCHES
    for box in line:
        text, points, alpha = box.text, float(FONT_POINTS), 1
        if box.shape:
            place = Affine2D().scale(FORMULA_SCALE * EM_INCHES).translate(x, y) + inches
            page.add_artist(PathPatch(box.shape.path, transform=place, color="black", linewidth=0))
            # The source lies unseen over the drawing, for screen readers and for copying.
            text = " ".join(text.split())
            points, alpha = min(points, points * box.width / (len(text) * LETTER_WIDTH)), 0
        label = page.text(x, y, text, family=FONT, size=points, alpha=alpha, transform=inches)
        label.set_parse_math(False)
        x += box.width * EM_INCHES
