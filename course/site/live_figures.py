"""Give each live figure on the site its script, and write those scripts to `figures/`.

A cell's output holds only the figure's name, its values and its still picture. So a page stays
small, and the slides and the page's own Python use the same files.
"""

import base64
import hashlib
import re
import shutil

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from condbern.teaching.figures._output import NAMES
from condbern.teaching.figures._script import figure_script
from course.site.pictures import save_picture

FOLDER = "figures"  # `live/scripts/results.js` also knows this name
# The output of `live_figure`. The groups are the figure's name and its still picture.
FIGURE = re.compile(
    r'<div class="live-figure" data-figure="(\w+)"[^>]*><img [^>]*?src="(data:[^,]*,[^"]*)"'
)


def link_files(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Move each still picture to a file, and put the figure's script after its element."""
    if app.builder.format != "html":
        return
    for raw in doctree.findall(nodes.raw):
        markup = raw.astext()
        if figure := FIGURE.match(markup):
            name, picture = figure.groups()
            still = save_picture(app, page, base64.b64decode(picture.partition(",")[2]), "png")
            script = f'<script src="{_script_address(app, page, name)}" defer></script>'
            # It is not loaded lazily: a browser would then leave it out of a printed page.
            raw[:] = [nodes.Text(markup.replace(picture, still) + script)]


def _script_address(app: Sphinx, page: str, name: str) -> str:
    """Return an address that changes with the script, so that no browser uses an older copy."""
    version = hashlib.sha256(figure_script(name).encode()).hexdigest()[:12]
    address = relative_uri(app.builder.get_target_uri(page), f"{FOLDER}/{name}.js")
    return f"{address}?v={version}"


def write_scripts(app: Sphinx, failure: Exception | None) -> None:
    """Replace the site's `figures/` folder."""
    if failure or app.builder.name != "html":
        return
    out = app.outdir / FOLDER
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    for name in NAMES:
        (out / f"{name}.js").write_bytes(figure_script(name).encode())


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", link_files)
    app.connect("build-finished", write_scripts)
