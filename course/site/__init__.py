"""Extend Sphinx to make the site and the PDF. `_config.yml` loads this package.

Each feature is one module, whose `setup` function connects it to Sphinx's events. To add a
feature, write such a module and list it in `EXTENSIONS`.
"""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

# Listeners of the same event and priority are called in this order.
EXTENSIONS = (
    "site.adapting",
    "site.exercise_pages",
    "site.execution",
    "site.fresh_start",
    "site.r_tabs",
    "site.warm_ups",
    "site.numbering",
    "site.former_titles",
    "site.pictures",
    "site.live_figures",
    "site.theme",
    "site.accessibility",
    "site.punctuation",
    "site.outputs",
    "site.glossary_links",
    "site.api_links",
    "site.previews",
    "site.launching",
    "live.extension",
    "live.homework_page",
    "search.extension",
    "pdf.printing",
    "pdf.title_page",
    "pdf.printed_answers",
    "pdf.index",
    "slides.extension",
    "site.leak_guard",
)


def setup(app: Sphinx) -> ExtensionMetadata:
    for name in EXTENSIONS:
        app.setup_extension(f"course.{name}")
    return {"parallel_read_safe": True}
