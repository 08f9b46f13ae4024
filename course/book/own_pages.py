"""Bring an instructor's page into the form that ours have, without changing its file.

Jupyter and Colab accept much that a strict build does not, such as two titles, an attached picture
or a kernel of another name. The site and the notebooks both read a page through this module.
"""

# mypy: allow-untyped-calls
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course.book.names import as_markdown
from course.book.own_text import as_myst, blocks_in, headings_in, with_working_links
from course.project import CourseError

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
LANGUAGE = {"name": "python", "pygments_lexer": "ipython3"}
# Without this, a warning or a progress bar fails the build, as it should in our chapters.
NO_STDERR = {"output_stderr": "remove"}
FRONT_MATTER = re.compile(r"\A--- *\n(.*?\n)--- *\n", re.DOTALL)
INSTALLING = re.compile(r"(?:\s*(?:[!%](?:pip3?|conda|apt|apt-get) |#|%%capture).*)+\s*")


def tidy_markdown(text: str, path: Path, *, is_own: bool = False) -> str:
    """Return the text of a `.md` page, with one title and, if it has code, our kernel."""
    text = text.replace("\r\n", "\n")
    front = FRONT_MATTER.match(text)
    header, body = (front[0], text[front.end() :]) if front else ("", text)
    metadata = _read_front_matter(front[1], path) if front else {}
    if any(token.info.startswith("{code-cell}") for token in blocks_in(body)):
        _refuse_other_language(metadata, path)
        is_notebook = "myst" in str([metadata.get("jupytext"), metadata.get("file_format")])
        if (
            is_own
            or not is_notebook
            or metadata.get("kernelspec", {}).get("name") != KERNEL["name"]
        ):
            metadata |= {"file_format": "mystnb", "kernelspec": KERNEL}
            metadata["mystnb"] = NO_STDERR | metadata.get("mystnb", {})
            # If it can be, it is as long as the old one, so that a warning gives the right line.
            padding = "\n" * (header.count("\n") - 3)
            header = f"---\n{json.dumps(metadata, ensure_ascii=False)}\n---\n{padding}"
    texts = _with_one_title([as_myst(body, {})], path, str(metadata.get("title", "")))
    return header + "".join(with_working_links(texts))


def _read_front_matter(text: str, path: Path) -> dict[str, Any]:
    try:
        # A date becomes text, since a notebook's metadata must be JSON.
        return dict(json.loads(json.dumps(yaml.safe_load(text) or {}, default=str)))
    except (yaml.YAMLError, ValueError, TypeError) as error:
        raise CourseError(
            f"the settings between the two lines of --- at the top of {path.name} cannot be read. "
            "Put each value in quotes, or delete those lines"
        ) from error


def tidy_notebook(text: str, path: Path) -> NotebookNode:
    """Return the notebook that an `.ipynb` file holds, as a page of the book."""
    try:
        saved = nbformat.convert(nbformat.reader.reads(text), 4)
        _refuse_other_language(saved.metadata, path)
        is_colab = "colab" in saved.metadata
        cells = [tidied for cell in saved.cells for tidied in _tidy_cell(cell, is_colab=is_colab)]
    except (ValueError, AttributeError, KeyError, TypeError, nbformat.ValidationError) as error:
        raise CourseError(
            f"cannot read {path.name} as a notebook. Open it in Jupyter and save it again ({error})"
        ) from error
    cells.insert(0, new_markdown_cell(""))  # for a title, if it has none
    texts = [cell for cell in cells if cell.cell_type == "markdown"]
    sources = _with_one_title([cell.source for cell in texts], path)
    for cell, source in zip(texts, with_working_links(sources), strict=True):
        cell.source = source
    cells = [cell for cell in cells if cell.source.strip()]
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    metadata = {"kernelspec": KERNEL, "language_info": LANGUAGE}
    metadata |= {key: value for key, value in saved.metadata.items() if key in ("myst", "mystnb")}
    metadata["mystnb"] = NO_STDERR | metadata.get("mystnb", {})
    notebook: NotebookNode = new_notebook(cells=cells, metadata=metadata)
    return notebook


def tidy_source(text: str, path: Path, *, is_own: bool) -> str:
    """Return the text of a page of either kind, for Sphinx to read."""
    if path.suffix == ".ipynb":
        return json.dumps(tidy_notebook(text, path))
    return tidy_markdown(text, path, is_own=is_own) if path.suffix == ".md" else text


def _refuse_other_language(metadata: dict[str, dict[str, str]], path: Path) -> None:
    language = metadata.get("kernelspec", {}).get("language")
    language = language or metadata.get("language_info", {}).get("name") or "python"
    if "python" not in language.lower():
        raise CourseError(f"{path.name} is written in {language}, but the book runs only Python")


def _tidy_cell(cell: NotebookNode, *, is_colab: bool) -> Iterator[NotebookNode]:
    """Yield the cell as a page needs it, or nothing for a raw cell or Colab's own button."""
    metadata = {key: value for key, value in cell.metadata.items() if key in ("tags", "mystnb")}
    if cell.cell_type == "markdown" and cell.metadata.get("id") != "view-in-github":
        text = cell.source.replace("\r\n", "\n")
        text = as_myst(text, cell.get("attachments", {}), is_colab=is_colab)
        yield new_markdown_cell(text.strip("\n"), metadata=metadata)
    elif cell.cell_type == "code":
        code = new_code_cell(cell.source.replace("\r\n", "\n"), metadata=metadata)
        tags = code.metadata.setdefault("tags", [])
        if INSTALLING.fullmatch(code.source):
            tags.append("skip-execution")  # a build must not change the installed packages
        else:
            code.outputs = cell.outputs
        is_hidden = cell.metadata.get("jupyter", {}).get("source_hidden")
        if is_hidden or cell.metadata.get("cellView") == "form":
            tags.append("hide-input")
        code.metadata.tags = list(dict.fromkeys(tags))
        yield code


def _with_one_title(texts: list[str], path: Path, given_title: str = "") -> list[str]:
    """Return the texts of a page with one title, and with no level of heading skipped.

    A second title would become a chapter of its own. A page that has none takes the one that its
    settings give, or else its file's name.
    """
    headings = [list(headings_in(text)) for text in texts]
    levels = [int(token.tag[1]) for found in headings for token, _ in found]
    is_above_the_rest = bool(levels) and levels[0] < min(levels[1:], default=7)
    has_title = levels[:1] == [1] or (is_above_the_rest and not given_title)
    open_levels = [] if has_title else [0]  # those of the sections that hold the next heading
    tidied = []
    for text, found in zip(texts, headings, strict=True):
        lines = text.split("\n")
        for token, title in found:
            level = int(token.tag[1])
            open_levels = [outer for outer in open_levels if outer < level]
            open_levels.append(level if open_levels else 0)
            if len(open_levels) != level and token.map:
                start, end = token.map
                heading = f"{'#' * min(len(open_levels), 6)} {' '.join(title.split())}"
                lines[start:end] = [heading] + [""] * (end - start - 1)
        tidied.append("\n".join(lines))
    if not has_title:
        words = re.sub(r"[-_]+", " ", re.sub(r"^\d+-", "", path.stem))
        title = given_title or words[:1].upper() + words[1:]
        tidied[0] = f"# {as_markdown(title)}\n\n{tidied[0]}"
    return tidied
