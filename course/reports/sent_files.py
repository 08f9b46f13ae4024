"""Read the pictures and the text that a student sent beside their notebook."""

import base64
from collections.abc import Callable, Mapping

from course.grading.results import PICTURES, ExtraFile, Result
from course.lms.decoding import decode
from course.lms.ipynb import svg_address
from course.marks.folder import GradingFolder
from course.reports.pictures import Picture, Pictures

# An SVG file is copied into the page, so a larger one is only linked.
MAX_SVG_BYTES = 5_000_000


def embedded_pictures(folder: GradingFolder, result: Result) -> dict[str, str]:
    """Return each picture as a data address, for feedback, which must open by itself."""

    def data_address(stored_name: str) -> str:
        path = folder.stored_files_path / stored_name
        if not path.exists():
            return ""
        kind = path.suffix.removeprefix(".").replace("jpg", "jpeg")
        return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"

    addresses = extra_pictures(folder, result, data_address)
    return {name: address for name, address in addresses.items() if address}


def unmentioned(pictures: Mapping[str, str], result: Result) -> dict[str, str]:
    """Return the pictures that no written answer shows."""
    if not pictures:
        return {}
    shown = set()
    for answer in result.answers.values():
        for cell in answer.cells + [cell for other in answer.others for cell in other["cells"]]:
            if cell["kind"] != "code":
                pieces = Pictures(cell["attachments"], pictures).split(cell["source"])
                shown |= {piece.address for piece in pieces if isinstance(piece, Picture)}
    return {name: address for name, address in pictures.items() if address not in shown}


def extra_pictures(
    folder: GradingFolder, result: Result, file_address: Callable[[str], str]
) -> dict[str, str]:
    """Return the address of each picture that was sent with the notebook, by its file's name."""
    files = result.extra_files
    addresses = {f.name: file_address(f.stored) for f in files if f.stored.endswith(PICTURES)}
    for file in files:
        # An SVG file may hold a script, so it is stored as text and checked before it is shown.
        if file.name.lower().endswith(".svg"):
            address = svg_address(stored_text(folder, file, MAX_SVG_BYTES))
            if address:
                addresses[file.name] = address
    return addresses


def stored_text(folder: GradingFolder, file: ExtraFile, max_bytes: int) -> str:
    """Return the file's text, or an empty string if it is not text, is too long or is missing."""
    path = folder.stored_files_path / file.stored
    if path.suffix != ".txt" or not path.exists() or path.stat().st_size >= max_bytes:
        return ""
    return decode(path.read_bytes())[0]
