"""Read a submitted file's bytes as a notebook, or say why it is not one. `grading` calls this.

nbformat's own reader refuses some notebooks that Jupyter and Colab open without complaint. So this
one takes only what grading needs, and treats any value of the wrong type as empty.
"""

# mypy: allow-untyped-calls
import base64
import contextlib
import json
import re
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode
from nbgrader.utils import compute_checksum

from course.lms.decoding import decode
from course.lms.files import Ungradable
from course.project import FORMAT

# A notebook over one of these limits is not graded.
MAX_CELLS = 2000
MAX_CODE_CHARACTERS = 1_000_000
# A cell's saved output is shortened to these limits, with a line that says so.
MAX_OUTPUT_CHARACTERS = 6000
MAX_OUTPUTS = 40
PICTURE_TYPES = ("png", "jpeg", "jpg", "gif", "webp", "bmp", "avif")
BASE_64 = re.compile(r"[A-Za-z0-9+/=]+")
# What could run in a drawing. No script runs in an <img>, but a marker may open the picture alone.
ACTIVE_SVG = re.compile(r"<(\w+:)?(script|foreignObject)|\son\w+\s*=|javascript:|<!ENTITY", re.I)
# SymPy and IPython's `Math` write a displayed formula between single dollar signs.
DISPLAYED_FORMULA = re.compile(r"\A\$(\\displaystyle.*)\$\Z", re.DOTALL)
OBJECT_NAME = re.compile(r"(<[\w.]+( object)?( at 0x\w+)?>)?")
TERMINAL_STYLE = re.compile(r"\x1b\[[\d;]*[A-Za-z]")  # such as bold, in what was printed
# Only a script can draw these.
INTERACTIVE_PLOTS = ("application/vnd.plotly", "application/vnd.vega", "application/vnd.bokehjs_e")
# The first bytes of the files that students most often send in place of a notebook.
SIGNATURES = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a zip or an Office document",
    b"{\\rtf": "rich text",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<": "a web page",
}
# Programs add these around a file's text: a byte-order mark, padding, an end-of-file mark, spaces.
PADDING = "\ufeff\x00\x1a \t\r\n"
# A file that is cut off may end in part of a token. The longest is an escape such as \u00e9.
LONGEST_TOKEN_CHARACTERS = 6


@dataclass
class Cell:
    """One cell of a notebook. Records store these fields by name, so they cannot be renamed."""

    number: int  # counted from 1
    kind: str  # "code", "markdown" or "raw"
    source: str
    labels: list[str] = field(default_factory=list)  # its ids from nbgrader, Jupyter and Colab
    # Each output has one key: "text", "markdown", or "picture" for a data URL.
    outputs: list[dict[str, str]] = field(default_factory=list)
    attachments: dict[str, str] = field(default_factory=dict)  # data URLs, by name
    as_issued: bool = False  # whether its checksum is right, even if the set has changed since
    is_plain_text: bool = False  # whether it is a raw cell, or was typed in a set's page
    edited_after_run: bool = False  # whether the outputs are known to come from other code


@dataclass
class Notebook:
    """A submitted notebook. `set_name`, `format` and `exercises` are empty if metadata was lost."""

    cells: list[Cell]
    set_name: str = ""  # the name of the set or the homework
    notes: list[str] = field(default_factory=list)  # for the instructor
    format: int = 0
    exercises: list[str] = field(default_factory=list)  # the ids of those that were handed out


def read_notebook(data: bytes) -> Notebook:
    """Return the notebook in a file, or raise `Ungradable` with the cause."""
    text, is_guess = decode(data)
    content = _parse_json(text, data)
    raw_cells = _raw_cells(content)
    our_metadata = _dict(_dict(content.get("metadata")).get("condbern"))
    version = our_metadata.get("format")
    if not isinstance(version, int):
        version = 0
    if version > FORMAT:
        raise Ungradable("newer format", "it needs a later release of the book than the grader has")
    cells = [_read_cell(number, _dict(raw)) for number, raw in enumerate(raw_cells, start=1)]
    if sum(len(cell.source) for cell in cells if cell.kind == "code") > MAX_CODE_CHARACTERS:
        raise Ungradable("too large", f"it has over {MAX_CODE_CHARACTERS:,} characters of code")

    notes = []
    if is_guess:
        notes.append("it is not UTF-8, so its accents were read as Windows-1252")
    if our_metadata.get("role") == "solution":
        notes.append("this is the solution notebook")
    exercises = [_text(_dict(item).get("id")) for item in _list(our_metadata.get("exercises"))]
    return Notebook(cells, _text(our_metadata.get("set")), notes, version, exercises)


def svg_address(svg: str) -> str:
    """Return a data URL for a drawing, or "" if it is not one or could run a script."""
    if "<svg" in svg and not ACTIVE_SVG.search(svg):
        return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return ""


def _parse_json(text: str, data: bytes) -> dict[str, Any]:
    text = text.strip(PADDING)
    if not text:
        raise Ungradable("empty file", "there is nothing in it")
    for signature, kind in SIGNATURES.items():
        if data.lstrip().startswith(signature):
            raise Ungradable("not a notebook", f"it is {kind}; the .ipynb file is needed")
    if not text.startswith("{"):
        raise Ungradable("not a notebook", "it is not in the .ipynb format")
    try:
        return _dict(json.loads(text, strict=False))
    except json.JSONDecodeError as error:
        if _is_cut_off(text, error):
            raise Ungradable(
                "cut off", "the file ends in the middle, so a complete copy is needed"
            ) from error
        raise Ungradable("damaged", f"its JSON is broken at line {error.lineno}") from error
    except (RecursionError, ValueError) as error:
        raise Ungradable("damaged", "its JSON cannot be read") from error


def _is_cut_off(text: str, error: json.JSONDecodeError) -> bool:
    if error.pos == len(text) or error.msg.startswith("Unterminated string"):
        return True
    return error.pos >= len(text) - LONGEST_TOKEN_CHARACTERS and not text.endswith("\n}")


def _raw_cells(content: dict[str, Any]) -> list[Any]:
    cells = content.get("cells")
    if cells is None and _list(content.get("worksheets")):  # as in nbformat 3
        cells = _dict(content["worksheets"][0]).get("cells")
    if not isinstance(cells, list):
        raise Ungradable("not a notebook", "it is JSON, but has no cells")
    if len(cells) > MAX_CELLS:
        raise Ungradable("too large", f"it has more than {MAX_CELLS:,} cells")
    return cells


def _read_cell(number: int, raw: dict[str, Any]) -> Cell:
    metadata = _dict(raw.get("metadata"))
    nbgrader = _dict(metadata.get("nbgrader"))
    ids = [nbgrader.get("grade_id"), raw.get("id"), metadata.get("id")]
    attachments = _dict(raw.get("attachments"))
    cell = Cell(
        number=number,
        kind=_text(raw.get("cell_type")),
        source=_text(raw.get("source", raw.get("input"))),  # nbformat 3 calls it "input"
        labels=[label for label in ids if isinstance(label, str)],
        outputs=_read_outputs(_list(raw.get("outputs"))),
        attachments={name: _picture(_dict(data)) for name, data in attachments.items()},
    )
    cell.is_plain_text = cell.kind == "raw"
    cell.as_issued = _has_right_checksum(cell, nbgrader)
    _apply_page_notes(cell, _dict(metadata.get("condbern")), raw.get("execution_count"))
    return cell


def _apply_page_notes(cell: Cell, notes: dict[str, Any], execution_count: object) -> None:
    """Use what a download from a set's page says of the cell: see `live/scripts/handout.js`."""
    typed, ran = _text(notes.get("typed")), _text(notes.get("ran"))
    # A cell that was edited in Jupyter has become Markdown, and the typed text is out of date.
    if typed and cell.source.strip() == _text(notes.get("markdown")).strip():
        cell.source, cell.is_plain_text = typed, True
    # Jupyter gives a cell a count when it runs it, and the page does not.
    if ran and cell.outputs and not execution_count:
        cell.edited_after_run = ran.strip() != cell.source.strip()


def _has_right_checksum(cell: Cell, nbgrader: dict[str, Any]) -> bool:
    if "checksum" not in nbgrader:
        return False
    node = NotebookNode(source=cell.source, cell_type=cell.kind)
    node.metadata = NotebookNode(nbgrader=nbgrader)
    try:
        return bool(compute_checksum(node) == nbgrader["checksum"])
    except (KeyError, TypeError, ValueError, OverflowError):  # the metadata has been edited
        return False


def _read_outputs(raw_outputs: list[Any]) -> list[dict[str, str]]:
    outputs = [_read_output(_dict(raw)) for raw in raw_outputs]
    outputs = [output for output in outputs if output]
    if len(outputs) > MAX_OUTPUTS:
        notice = f"[{len(outputs) - MAX_OUTPUTS} more outputs are in the notebook]"
        outputs = [*outputs[: MAX_OUTPUTS - 1], {"text": notice}, outputs[-1]]
    return outputs


def _read_output(output: dict[str, Any]) -> dict[str, str]:
    """Return a saved output as a picture, as Markdown or as text. JavaScript is dropped."""
    data = _dict(output.get("data"))
    if picture := _picture(data):
        return {"picture": picture}
    if any(kind.startswith(INTERACTIVE_PLOTS) for kind in data):
        return {"text": "[an interactive plot is in the notebook]"}
    if tex := _text(data.get("text/latex")).strip():
        return {"markdown": DISPLAYED_FORMULA.sub(r"$$\1$$", tex)}
    text = _text(output.get("text") or data.get("text/plain"))
    # A DataFrame has a plain form, but a styled one or `display(HTML(...))` has only a name.
    html = data.get("text/html") if OBJECT_NAME.fullmatch(text.strip()) else None
    if markdown := _text(data.get("text/markdown") or html):
        return {"markdown": markdown}
    if "ename" in output:  # an exception
        text = f"{_text(output['ename'])}: {_text(output.get('evalue'))}"
    text = TERMINAL_STYLE.sub("", text)
    if len(text) > MAX_OUTPUT_CHARACTERS:
        half = MAX_OUTPUT_CHARACTERS // 2  # the end is kept, since the result is usually there
        text = f"{text[:half]}\n[the middle is in the notebook]\n{text[-half:]}"
    return {"text": text} if text.strip() else {}


def _picture(data: dict[str, Any]) -> str:
    """Return a data URL for the picture in an output or an attachment, or "" if there is none."""
    for kind in PICTURE_TYPES:
        encoded = "".join(_text(data.get(f"image/{kind}")).split())
        if BASE_64.fullmatch(encoded):
            return f"data:image/{kind};base64,{encoded}"
    svg = _text(data.get("image/svg+xml"))
    with contextlib.suppress(ValueError):  # an attachment is in base 64, and an output is not
        svg = base64.b64decode("".join(svg.split()), validate=True).decode()
    return svg_address(svg)


def _text(value: object) -> str:
    """Return a string, or a list of lines, as one string with Unix line endings."""
    if isinstance(value, list):
        value = "".join(line for line in value if isinstance(line, str))
    if not isinstance(value, str):
        return ""
    # JSON can spell half of a surrogate pair, which no encoder accepts.
    text = value.encode("utf-8", "replace").decode("utf-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").removeprefix("\ufeff")


def _dict(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _list(value: object) -> list[Any]:
    return value if isinstance(value, list) else []
