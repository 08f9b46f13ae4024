"""Adjust what the theme writes, where `_config.yml` has no setting. Styles are in `_static/`."""

import html
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_design.dropdown import dropdown_main
from sphinx_proof.nodes import proof_node


def drop_thebe_files(context: dict[str, Any]) -> None:
    """Remove Thebe's files. Jupyter Book always loads them, and its script fails on each page."""
    for kind in ("script_files", "css_files"):
        context[kind] = [asset for asset in context[kind] if not _is_thebe(asset)]


def _is_thebe(asset: Any) -> bool:
    # A script that stands in the page itself has a body and no file name.
    return "thebe" in f"{asset.filename} {asset.attributes.get('body', '')}".lower()


def drop_thebe_settings(_app: Sphinx, doctree: nodes.document, _page: str) -> None:
    """Remove the settings that Thebe, which we do not use, adds to each page."""
    for raw in list(doctree.findall(nodes.raw)):
        if raw.astext().lstrip().startswith('<script type="text/x-thebe-config">'):
            raw.parent.remove(raw)


def mark_start_of_proofs(app: Sphinx, doctree: nodes.document, _page: str) -> None:
    """Begin a proof with "Proof." in italics, unless the title of its fold has just said so."""
    if app.builder.format != "html":
        return
    for proof in doctree.findall(proof_node):
        first_text = proof.next_node(nodes.Text)
        replacement = [nodes.Text(first_text.astext().removeprefix("Proof."))]
        if not _opens_a_fold_called_proof(proof):
            replacement.insert(0, nodes.emphasis("", "Proof."))
        first_text.parent.replace(first_text, replacement)


def _opens_a_fold_called_proof(proof: proof_node) -> bool:
    fold = proof.parent.parent
    if not isinstance(fold, dropdown_main) or proof is not proof.parent[0]:
        return False
    return bool(re.search(r"\b[Pp]roof", fold[0].astext()))


def adjust_page(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], _doctree: object
) -> None:
    """Set the text beside the logo, the title in the browser's tab, and the page's scripts."""
    title = html.escape(app.config.html_title)
    context["theme_logo"] = {**context.get("theme_logo", {}), "text": title}
    if page == app.config.root_doc:
        context["docstitle"] = ""  # or the browser's tab would give the title twice
    drop_thebe_files(context)


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", mark_start_of_proofs)
    app.connect("doctree-resolved", drop_thebe_settings, priority=900)  # after Thebe adds them
    app.connect("html-page-context", adjust_page, priority=900)
