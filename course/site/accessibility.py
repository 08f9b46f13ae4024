"""Serve screen readers and keyboards: describe every figure, and keep formulas from being stops."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from course.book.contents import own_pages

NO_DESCRIPTION = "A picture with no description."
MIN_ALT_WORDS = 6  # fewer words are a label or a file's name, not a description
NEEDS_ALT_TEXT = (
    "this figure needs a sentence of alt text: %s. Describe it in at least %d words, as in "
    "![The description](picture.png). For a plot, docs/writing.md shows where they go"
)
logger = logging.getLogger(__name__)


def require_alt_text(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Warn of each figure that has no description. A warning fails the build.

    An instructor's own chapter gets only a note, so that any notebook can be published as it is.
    """
    # In print a slider is a plain image, and its description is not needed there.
    if app.builder.format != "html":
        return
    images = doctree.findall(nodes.image)
    undescribed = [image for image in images if len(image.get("alt", "").split()) < MIN_ALT_WORDS]
    if undescribed and docname in own_pages(app.srcdir):
        logger.info("Note: a picture in %s has no sentence of alt text.", docname)
        for image in undescribed:
            image["alt"] = image.get("alt") or NO_DESCRIPTION
        return
    for image in undescribed:
        logger.warning(NEEDS_ALT_TEXT, image["uri"], MIN_ALT_WORDS, location=image)


def replace_deprecated_role(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Replace the role that docutils gives to an entry of the bibliography."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def skip_formulas_on_tab(_app: Sphinx, config: Config) -> None:
    """Tell MathJax not to make each formula a stop for Tab. Its own menu can turn that on again."""
    config.mathjax3_config = config.mathjax3_config or {}
    menu = config.mathjax3_config.setdefault("options", {}).setdefault("menuOptions", {})
    menu.setdefault("settings", {}).setdefault("inTabOrder", False)


def setup(app: Sphinx) -> None:
    app.setup_extension("sphinx.ext.mathjax")
    app.connect("config-inited", skip_formulas_on_tab)
    app.connect("html-page-context", replace_deprecated_role)
    app.connect("doctree-resolved", require_alt_text)
