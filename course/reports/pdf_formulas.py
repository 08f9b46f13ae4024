"""Turn MathJax's drawing of a formula into one Matplotlib path, for `feedback_pdf.py`."""

import cmath
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from course.reports.maths import Formula, draw

UNITS_PER_EM = 1000
LINE_UNITS = 60  # the thickness of a box's side, or of a stroke through a term
TRANSFORM = re.compile(r"(\w+)\(([^)]*)\)")
TAG = re.compile(r"\\tag(?P<bare>\*?)\s*\{(?P<label>[^{}]*)\}(?=\s*(\\\\|\\end|\\label|$))")
# The codes of the points that each of a pen's strokes has.
CODES = {"moveTo": Path.MOVETO, "lineTo": Path.LINETO, "qCurveTo": Path.CURVE3}
CODES |= {"curveTo": Path.CURVE4}


class Shape(NamedTuple):
    """A formula's outline, with its origin at the left end of its baseline. Lengths are in em."""

    path: Path
    width: float
    height: float  # above the baseline
    depth: float  # below it


class CannotDraw(Exception):
    """The drawing has more than glyphs and straight lines, such as a letter from another font."""


def shape_of(formula: Formula) -> Shape | None:
    """Return the formula's outline, or None if it must be shown as it was typed."""
    drawing = draw(formula._replace(tex=_with_inline_tags(formula.tex)))
    if not drawing:
        return None
    try:
        svg = ElementTree.fromstring(drawing.svg.replace("xlink:href", "href"))
        _, top, width, height = (n / UNITS_PER_EM for n in _numbers(svg.attrib["viewBox"]))
        glyphs = {f"#{path.get('id')}": path.get("d", "") for path in svg.iter("path")}
        upright = Affine2D().scale(1 / UNITS_PER_EM, -1 / UNITS_PER_EM)
        paths = [path for child in svg for path in _paths(child, upright, glyphs)]
    except (CannotDraw, KeyError, ValueError, ElementTree.ParseError):
        return None
    return Shape(Path.make_compound_path(*paths), width, -top, height + top) if paths else None


def _with_inline_tags(tex: str) -> str:
    """Make each equation's number a part of its line, since only a browser can place it apart."""

    def as_text(tag: re.Match[str]) -> str:
        label = tag["label"] if tag["bare"] else f"({tag['label']})"
        return rf"\qquad\text{{{label}}}"

    return TAG.sub(as_text, tex)


def _paths(element: ElementTree.Element, outer: Affine2D, glyphs: dict[str, str]) -> Iterator[Path]:
    transform = Affine2D(outer.get_matrix() @ _transform(element.get("transform", "")).get_matrix())
    if element.tag == "g":
        for child in element:
            yield from _paths(child, transform, glyphs)
    elif element.tag == "use":
        if outline := glyphs[element.attrib["href"]]:  # a space has none
            yield _glyph(outline).transformed(transform)
    elif element.tag == "rect":
        x, y, width, height = (float(element.get(n, 0)) for n in ("x", "y", "width", "height"))
        if element.get("fill") == "none" or "data-frame" in element.attrib:
            corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]
            yield from (_line(*ends).transformed(transform) for ends in itertools.pairwise(corners))
        elif "fill" in element.attrib:
            raise CannotDraw
        else:
            place = Affine2D().scale(width, height).translate(x, y)
            yield Path.unit_rectangle().transformed(place + transform)
    elif element.tag == "line":
        x1, y1, x2, y2 = (float(element.attrib[n]) for n in ("x1", "y1", "x2", "y2"))
        yield _line((x1, y1), (x2, y2)).transformed(transform)
    elif element.tag != "defs":
        raise CannotDraw


def _line(start: tuple[float, float], end: tuple[float, float]) -> Path:
    """Return a line as a thin bar, since the whole formula is one path that is filled."""
    length, angle = cmath.polar(complex(*end) - complex(*start))
    bar = Affine2D().scale(length + LINE_UNITS, -LINE_UNITS)
    bar.translate(-LINE_UNITS / 2, LINE_UNITS / 2).rotate(angle).translate(*start)
    return Path.unit_rectangle().transformed(bar)


def _transform(text: str) -> Affine2D:
    transform = Affine2D()
    for name, arguments in reversed(TRANSFORM.findall(text)):
        numbers = _numbers(arguments)
        if name == "translate":
            transform.translate(numbers[0], numbers[1] if numbers[1:] else 0)
        elif name == "scale":
            transform.scale(*numbers)
        else:
            raise CannotDraw
    return transform


def _glyph(outline: str) -> Path:
    pen = RecordingPen()
    parse_path(outline, pen)
    vertices, codes = [], []
    for stroke, points in pen.value:
        vertices += list(points) or [(0, 0)]
        codes += [CODES[stroke]] * len(points) if points else [Path.CLOSEPOLY]
    return Path(vertices, codes)


def _numbers(text: str) -> list[float]:
    return [float(number) for number in text.replace(",", " ").split()]
