"""Find the pictures that a student's text refers to.

`outline.py` makes one `Pictures` for each text. Only a picture that was sent with the work is ever
shown, so that opening a page fetches nothing from an address that a student chose.
"""

import html
import itertools
import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote

WEB_ADDRESS = re.compile(r"https?://|mailto:", re.IGNORECASE)
# Colab pastes a picture into the text itself, as a data address.
PASTED_PICTURE = re.compile(r"data:image/(?:png|jpe?g|gif|webp|bmp|avif);base64,[A-Za-z0-9+/=]+")
# Markdown's way to show a picture, whose name may have brackets as in "scan (1).png", and HTML's.
REFERENCE = re.compile(
    r"!\[(?P<alt>[^\[\]\n]{0,500})\]\( *<?(?P<name>(?:[^()<>\"\n]|\([^()\n]{0,50}\)){1,500})>?"
    r"(?: *\"(?P<title>[^\"\n]{0,500})\")? *\)"
    r"|<img\b(?:\s+[\w-]{1,20}=(?:\"[^\"<>]*\"|'[^'<>]*'|[^\s\"'<>]+)){1,20}\s*/?>",
    re.IGNORECASE,
)
ATTRIBUTE = re.compile(r"""([\w-]+)=(?:"([^"]*)"|'([^']*)'|([^\s>]+?)(?=/?>|\s))""")
# This tells a reference from mathematics, such as n![k](n-k).
PICTURE_NAME = re.compile(r"^(attachment:|https?:)|\.(png|jpe?g|gif|webp|bmp|avif|svg|heic)$", re.I)


class Picture(NamedTuple):
    """A reference to a picture."""

    source: str  # as it was typed
    address: str  # empty if the picture was not sent
    caption: str


class Pictures:
    """The pictures that one text may show."""

    def __init__(self, attachments: Mapping[str, str], extra_pictures: Mapping[str, str]) -> None:
        """Both arguments give each picture's address by its name. An attachment comes first."""
        self.own = [address for address in attachments.values() if address]  # attached or pasted
        named = [*extra_pictures.items(), *attachments.items()]
        self._addresses = {unquote(name): address for name, address in named}

    def extract_pasted(self, source: str) -> str:
        """Return the text with a short name in place of each pasted picture's long address."""

        def name_picture(match: re.Match[str]) -> str:
            self.own.append(match[0])
            name = f"pasted-picture-{len(self.own)}"
            self._addresses[name] = match[0]
            return name

        return PASTED_PICTURE.sub(name_picture, source)

    def split(self, text: str) -> list[str | Picture]:
        """Return the text's references to pictures, and the words around them, in order."""
        pieces: list[str | Picture] = []
        end = 0
        for match in REFERENCE.finditer(text):
            name, caption = _name_and_caption(match)
            address = self._address_of(name)
            if address or PICTURE_NAME.search(name):
                pieces += [text[end : match.start()], Picture(match[0], address, caption)]
                end = match.end()
        return [*pieces, text[end:]]

    def _address_of(self, reference: str) -> str:
        """Return the address of the picture whose name ends most like the reference, if any.

        A teaching system drops the folders of a file, and puts the student's name and a number in
        front. Windows and macOS find a file whatever the case of its letters.
        """
        path = unquote(unquote(reference)).removeprefix("attachment:")  # Jupyter may quote it twice
        if path in self._addresses:
            return self._addresses[path]
        parts = re.split(r"[/\\]", path)
        if not parts[-1] or WEB_ADDRESS.match(path):
            return ""
        endings = [re.escape("/".join(parts[start:])) for start in range(len(parts))]
        for ending, before in itertools.product(endings, ("^|/", r"\d_", "[_ ]")):
            for name, address in self._addresses.items():
                if re.search(rf"({before}){ending}$", name, re.IGNORECASE):
                    return address
        return ""


def _name_and_caption(reference: re.Match[str]) -> tuple[str, str]:
    if reference["name"]:
        return reference["name"].strip(), f"{reference['alt']} {reference['title'] or ''}".strip()
    found = ATTRIBUTE.findall(reference[0])
    attributes = {name.lower(): html.unescape("".join(values)) for name, *values in found}
    return attributes.get("src", ""), attributes.get("alt", "")


def picture_html(picture: Picture) -> str:
    """Return the picture with its caption, or the reference and a note that it is missing."""
    if not picture.address:
        return f"{html.escape(picture.source)} <em>[a picture that is not in the notebook]</em>"
    caption = html.escape(picture.caption)
    image = f'<img src="{html.escape(picture.address)}" alt="{caption or "A picture"}">'
    # A screen reader has the caption from the picture.
    return image + (caption and f'<small class="caption" aria-hidden="true">{caption}</small>')
