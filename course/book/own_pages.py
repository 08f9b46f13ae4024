"""Bring an instructor's page into the form that ours have, without changing its file.

Jupyter and Colab accept much that a strict build does not, such as two titles, an attached picture
or a kernel of another name. The site and the notebooks both read a page through this module.
"""

# mypy: allow-untyped-calls
import html
import json
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
import yaml
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.front_matter import front_matter_plugin
from myst_parser.mdit_to_docutils.base import default_slugify
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course.book.names import as_markdown
from course.project import CourseError

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
LANGUAGE = {"name": "python", "pygments_lexer": "ipython3"}
# It finds blocks only, which is all that is needed and is several times faster.
PARSER = (
    MarkdownIt()
    .use(front_matter_plugin)
    .use(colon_fence_plugin)
    .use(dollarmath_plugin, allow_blank_lines=False)
    .disable("inline")
)
FRONT_MATTER = re.compile(r"\A---\n(.*?\n)---\n", re.DOTALL)
PICTURE = re.compile(r"!\[(?P<alt>[^\]]*)\]\((?P<address><[^<>\n]+>|(?:[^()\n]|\([^()\n]*\))+)\)")
HTML_PICTURE = re.compile(r"<img\b[^>]*>", re.IGNORECASE)
# Jupyter shows these without dollar signs. The groups are the environment's name and its content.
ENVIRONMENT = re.compile(
    r"^(?:\$\$\s*)?\\begin\{(equation|align|gather)\*?\}(.*?)\\end\{\1\*?\}(?:\s*\$\$)?",
    re.MULTILINE | re.DOTALL,
)
INSIDE_DOLLARS = {"equation": "gathered", "align": "aligned", "gather": "gathered"}
INSTALLING = re.compile(r"(?:\s*(?:[!%](?:pip3?|conda|apt|apt-get) |#|%%capture).*)+\s*")


def tidy_markdown(text: str, path: Path) -> str:
    """Return the text of a `.md` page, with one title and, if it has code, our kernel."""
    text = text.replace("\r\n", "\n")
    front = FRONT_MATTER.match(text)
    header, body = (front[0], text[front.end() :]) if front else ("", text)
    if any(token.info.startswith("{code-cell}") for token in PARSER.parse(body)):
        metadata = dict(yaml.safe_load(front[1]) or {}) if front else {}
        _refuse_other_language(metadata, path)
        is_notebook = "myst" in str([metadata.get("jupytext"), metadata.get("file_format")])
        if not is_notebook or metadata.get("kernelspec", {}).get("name") != KERNEL["name"]:
            metadata |= {"file_format": "mystnb", "kernelspec": KERNEL}
            header = f"---\n{yaml.safe_dump(metadata)}---\n"
    return header + "".join(_with_one_title([body], path))


def tidy_notebook(text: str, path: Path) -> NotebookNode:
    """Return the notebook that an `.ipynb` file holds, as a page of the book."""
    try:
        saved = nbformat.convert(nbformat.reader.reads(text), 4)
        _refuse_other_language(saved.metadata, path)
        cells = [tidied for cell in saved.cells for tidied in _tidy_cell(cell)]
    except (ValueError, AttributeError, KeyError, TypeError, nbformat.ValidationError) as error:
        raise CourseError(
            f"cannot read {path.name} as a notebook. Open it in Jupyter and save it again ({error})"
        ) from error
    cells.insert(0, new_markdown_cell(""))  # for a title, if it has none
    texts = [cell for cell in cells if cell.cell_type == "markdown"]
    sources = _with_one_title([cell.source for cell in texts], path)
    for cell, source in zip(texts, _with_our_anchors(sources), strict=True):
        cell.source = source
    cells = [cell for cell in cells if cell.source.strip()]
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    metadata = {"kernelspec": KERNEL, "language_info": LANGUAGE}
    metadata |= {key: value for key, value in saved.metadata.items() if key in ("myst", "mystnb")}
    notebook: NotebookNode = new_notebook(cells=cells, metadata=metadata)
    return notebook


def tidy_source(text: str, path: Path) -> str:
    """Return the text of a page of either kind, for Sphinx to read."""
    if path.suffix == ".ipynb":
        return json.dumps(tidy_notebook(text, path))
    return tidy_markdown(text, path) if path.suffix == ".md" else text


def _refuse_other_language(metadata: dict[str, dict[str, str]], path: Path) -> None:
    language = metadata.get("kernelspec", {}).get("language")
    language = language or metadata.get("language_info", {}).get("name") or "python"
    if "python" not in language.lower():
        raise CourseError(f"{path.name} is written in {language}, but the book runs only Python")


def _tidy_cell(cell: NotebookNode) -> Iterator[NotebookNode]:
    """Yield the cell as a page needs it, or nothing for a raw cell or Colab's own button."""
    metadata = {key: value for key, value in cell.metadata.items() if key in ("tags", "mystnb")}
    if cell.cell_type == "markdown" and cell.metadata.get("id") != "view-in-github":
        yield new_markdown_cell(_tidy_text(cell), metadata=metadata)
    elif cell.cell_type == "code":
        code = new_code_cell(cell.source.replace("\r\n", "\n"), metadata=metadata)
        tags = code.metadata.setdefault("tags", [])
        if INSTALLING.fullmatch(code.source):
            tags.append("skip-execution")  # a build must not change the installed packages
        else:
            code.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
        is_hidden = cell.metadata.get("jupyter", {}).get("source_hidden")
        if is_hidden or cell.metadata.get("cellView") == "form":
            tags.append("hide-input")
        code.metadata.tags = list(dict.fromkeys(tags))
        yield code


def _tidy_text(cell: NotebookNode) -> str:
    """Return a text cell as MyST. Its listings are left as they are."""
    attachments = cell.get("attachments", {})

    def picture(found: re.Match[str]) -> str:
        address = found["address"].strip("<>")
        name = address.removeprefix("attachment:")
        bundle = attachments.get(name) or attachments.get(name.replace("%20", " "))
        if bundle and name != address:
            kind, data = next(iter(bundle.items()))
            address = f"data:{kind};base64,{''.join(''.join(data).split())}"
        elif '"' not in address:  # which would start its title
            address = address.replace(" ", "%20")
        return f"![{found['alt']}]({address})"

    def prose(text: str) -> str:
        text = PICTURE.sub(picture, HTML_PICTURE.sub(_html_picture, text))
        return ENVIRONMENT.sub(_displayed, text)

    lines = cell.source.replace("\r\n", "\n").split("\n")
    pieces, done = [], 0
    for token in PARSER.parse("\n" + "\n".join(lines)):  # or a rule would open front matter
        if token.type in ("fence", "hr") and token.map and token.level == 0:
            start, end = token.map[0] - 1, token.map[1] - 1
            # Sphinx refuses a rule at the start or the end of a section.
            kept = lines[start:end] if token.type == "fence" else []
            pieces += [prose("\n".join(lines[done:start])), *kept]
            done = end
    return "\n".join([*pieces, prose("\n".join(lines[done:]))]).strip("\n")


def _html_picture(tag: re.Match[str]) -> str:
    """Return an `img` tag as Markdown, since Sphinx copies only the files of those pictures."""
    found = re.findall(r"""(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""", tag[0])
    attributes = {name.lower(): html.unescape("".join(values)) for name, *values in found}
    if "src" not in attributes:
        return tag[0]
    return f"\n\n![{as_markdown(attributes.get('alt', ''))}](<{attributes['src']}>)\n\n"


def _displayed(environment: re.Match[str]) -> str:
    name = INSIDE_DOLLARS[environment[1]]
    return f"\n$$\n\\begin{{{name}}}{environment[2]}\\end{{{name}}}\n$$\n"


def _headings(text: str) -> Iterator[tuple[Token, str]]:
    tokens = PARSER.parse(text)
    for index, token in enumerate(tokens):
        if token.type == "heading_open" and token.level == 0:
            yield token, tokens[index + 1].content


def _with_one_title(texts: list[str], path: Path) -> list[str]:
    """Return the texts of a page with one title, and with no level of heading skipped.

    A second title would become a chapter of its own. A page that has none takes its file's name.
    """
    headings = [list(_headings(text)) for text in texts]
    levels = [int(token.tag[1]) for found in headings for token, _ in found]
    has_title = bool(levels) and (levels[0] == 1 or levels[0] < min(levels[1:], default=7))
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
        tidied[0] = f"# {as_markdown(words[:1].upper() + words[1:])}\n\n{tidied[0]}"
    return tidied


def _with_our_anchors(texts: list[str]) -> list[str]:
    """Change each link to a heading, which Jupyter writes as `#My-Heading`, to MyST's form."""
    titles = [title for text in texts for _, title in _headings(text)]
    slugs = {title.replace(" ", "-"): default_slugify(title) for title in titles}
    link = re.compile(r"(?<=\]\(#)[^()\s]+(?=\))")
    return [link.sub(lambda name: slugs.get(name[0], name[0]), text) for text in texts]
