"""Read what `_config.yml` says about the course's names and about where the site is published."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

import yaml

from course.book.yaml_mistakes import unreadable
from course.project import ROOT, CourseError

# Colab and Binder read only from a repository, so pages.yml copies the site to this branch.
PAGES_BRANCH = "gh-pages"
# The licence requires a copy to name the original, whatever its own `_config.yml` says.
ORIGINAL_TITLE = "Conditioning, Sampling and Coupling"
ORIGINAL_AUTHORS = "The condbern developers"


@dataclass(frozen=True)
class CourseNames:
    """The book's title, and the course's and the instructor's names, which may be "".

    Each is one line of plain text. Escape it before you put it in HTML, Markdown or LaTeX.
    """

    title: str = ORIGINAL_TITLE
    course: str = ""
    instructor: str = ""

    @property
    def byline(self) -> str:
        """The course and the instructor in one line, or "" if neither has a name."""
        return " · ".join(name for name in (self.course, self.instructor) if name)

    @property
    def line(self) -> str:
        """All the names in one line, or "" while the book has only its original title."""
        if self == CourseNames():
            return ""
        return " · ".join(name for name in (self.title, self.byline) if name)


def read_config(root: Path = ROOT) -> dict[str, Any]:
    """Return the book's settings. A set that is kept outside any book has none."""
    path = root / "_config.yml"
    try:
        config = (yaml.safe_load(path.read_bytes()) if path.exists() else None) or {}
    except yaml.YAMLError as error:
        raise unreadable(path, error) from error
    if not isinstance(config, dict):
        raise CourseError("_config.yml must hold settings, in lines such as `title: 'Sampling'`")
    return config


def sphinx_setting(root: Path, name: str) -> object:
    """Return a setting from under `sphinx: config:`, or None if it is not there."""
    sphinx = read_config(root).get("sphinx") or {}
    return (sphinx.get("config") or {}).get(name)


def setting_as_typed(root: Path, *keys: str) -> Any:
    """Return a setting with every value as text, or None if it is not there.

    YAML would otherwise read the course 6.040 as 6.04, and chapter 010 as the number 8.
    """
    if not read_config(root):
        return None
    value = yaml.load((root / "_config.yml").read_bytes(), yaml.BaseLoader)
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return None if value in ("", "~", "null") else value


def course_names(root: Path = ROOT) -> CourseNames:
    """Return the settings `title`, `course_name` and `instructor`."""

    def name(*keys: str) -> str:
        value = setting_as_typed(root, *keys) or ""
        if isinstance(value, list) and all(isinstance(item, str) for item in value):
            value = ", ".join(value)
        if not isinstance(value, str):
            raise CourseError(f"{keys[-1]} in _config.yml must be text. Put it in quotes.")
        return " ".join(value.split())

    return CourseNames(name("title") or ORIGINAL_TITLE, name("course_name"), name("instructor"))


def site_address(root: Path = ROOT) -> str:
    """Return `html.baseurl`, ending in a slash, or "" while it is unset."""
    html = read_config(root).get("html") or {}
    address = str(html.get("baseurl") or "").strip()
    if not address:
        return ""
    parts = urlsplit(address)
    if parts.scheme not in ("http", "https") or not parts.netloc or parts.query or parts.fragment:
        raise CourseError(
            "html.baseurl in _config.yml must be the address of the site's folder, "
            f"starting with https:// or http://, got {address!r}"
        )
    return quote(address.removesuffix("/index.html").rstrip("/"), safe=":/%~") + "/"


def public_repository(root: Path = ROOT) -> str:
    """Return `OWNER/NAME` on GitHub if the site is to have Colab and Binder buttons, or else "".

    Without the setting `colab_and_binder`, any address that names a repository gives them.
    """
    wanted = sphinx_setting(root, "colab_and_binder")
    if not isinstance(wanted, bool | None):
        raise CourseError(f"colab_and_binder in _config.yml must be true or false, got {wanted!r}")
    parts = urlsplit(site_address(root))
    host, folder = parts.hostname or "", parts.path.strip("/")
    if wanted is not False and host.endswith(".github.io") and "/" not in folder:
        owner = host.removesuffix(".github.io")
        return f"{owner}/{folder or host}"  # a site with no folder comes from OWNER.github.io
    if wanted:
        raise CourseError(
            "colab_and_binder in _config.yml needs an html.baseurl of the form "
            "https://OWNER.github.io/NAME/"
        )
    return ""


def hosted_launchers(root: Path, notebook: str) -> dict[str, str]:
    """Return links that open a notebook in Colab and Binder, if the site has those buttons."""
    repository = public_repository(root)
    if not repository:
        return {}
    return {
        "Colab": "https://colab.research.google.com/github/"
        f"{repository}/blob/{PAGES_BRANCH}/{quote(notebook)}",
        "Binder": f"https://mybinder.org/v2/gh/{repository}/{PAGES_BRANCH}"
        f"?labpath={quote(notebook, safe='')}",
    }
