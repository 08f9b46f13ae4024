"""Turn what running code prints and plots into outputs, in the format of a notebook.

`session` chooses the `current` screen for each step of a run. `print`, `display` and Matplotlib's
`show` (see `backend`) all write to it, and it sends each output to the page at once.
"""

import base64
import io
import math
import sys
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from condbern.teaching.style import SHARP_DPI
from course.live.kernel.advice import integer_advice
from course.live.kernel.printing import Printout

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# These limits keep a loop that prints or plots from freezing the page.
MAX_FIGURES = 20
MAX_PIXELS = 4_000_000  # in one figure
# After this much output, a run is taken to have no end, and is stopped.
ENDLESS_CHARACTERS = 20_000_000
ENDLESS_FIGURES = 300
ENDLESS_ADVICE = "Look for a loop that never ends, or {verb} less often."
PNG_WIDTH_BYTES = slice(16, 20)  # where the header of a PNG file gives its width
Output = dict[str, Any]


class EndlessOutput(BaseException):
    """A run has printed or plotted too much. As a BaseException, this passes `except Exception`."""


class Screen(io.TextIOBase):
    """A replacement for `sys.stdout` that also takes figures. With no `send`, it shows nothing.

    `send` is called with an output, and with any other fields of its message as keywords.
    Each figure gets `alt` as its alternative text, or else a description made from its labels.
    """

    def __init__(self, send: Callable[..., object] | None = None, alt: str = "") -> None:
        self._send = send
        self._alt = alt
        self._printout = Printout(self._send_text)
        self._figures = 0
        # What the cell of this name prints is collected in `captured`, and not shown.
        self.capture_from = ""
        self.captured = ""

    @property
    def is_hidden(self) -> bool:
        return self._send is None

    def write(self, text: str) -> int:
        caller = sys._getframe(1).f_code.co_filename
        if caller == self.capture_from:
            self.captured += text
            return len(text)
        self._printout.write(text)
        if self._printout.characters > ENDLESS_CHARACTERS:
            amount = f"The code printed more than {ENDLESS_CHARACTERS:,} characters"
            raise EndlessOutput(f"{amount}. {ENDLESS_ADVICE.format(verb='print')}")
        return len(text)

    def catch_up(self) -> None:
        """Send any text that has been held back."""
        self._printout.flush()

    def show(self, picture: Output, **fields: object) -> None:
        """Show a picture below the text so far."""
        self._printout.end_block()
        if self._send:
            self._send(picture, **fields)

    def display(self, *values: object) -> None:
        """Show each value as a picture if it is a figure, and otherwise as text."""
        for value in values:
            # `isinstance` would need Matplotlib, which is slow to import.
            if type(value).__module__ == "matplotlib.figure" and hasattr(value, "savefig"):
                self.show_figure(value)  # type: ignore[arg-type]
            else:
                self.write(f"{value!r}\n")

    def show_figure(self, figure: "Figure") -> None:
        """Show a figure, and close it."""
        self._figures += 1
        if self._figures == MAX_FIGURES + 1:
            self._printout.write(f"[Only the first {MAX_FIGURES} figures are shown.]\n")
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure)
        if self._send and self._figures <= MAX_FIGURES:
            self.show(picture_output(_as_png(figure), self._alt or _describe(figure)))
        if self._figures > ENDLESS_FIGURES:
            amount = f"The code drew more than {ENDLESS_FIGURES} figures"
            raise EndlessOutput(f"{amount}. {ENDLESS_ADVICE.format(verb='plot')}")

    def show_open_figures(self) -> None:
        """Show and close every figure that pyplot holds."""
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            for number in pyplot.get_fignums():
                self.show_figure(pyplot.figure(number))

    def _send_text(self, erase: int, text: str) -> None:
        if self._send:
            self._send({"output_type": "stream", "name": "stdout", "text": text}, erase=erase)


current = Screen()


def show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: object = None,
    line: str | None = None,
) -> None:
    """Take the place of `warnings.showwarning`, and add any advice."""
    current.write(warnings.formatwarning(message, category, filename, lineno, line))
    if advice := integer_advice(str(message)):
        current.write(f"[{advice}]\n")


def close_figures() -> None:
    """Close every figure that pyplot holds, without showing it."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def picture_output(png: str, alt: str) -> Output:
    """Return the output for a PNG in base64. Jupyter will show it at half its width, so sharply."""
    width = int.from_bytes(base64.b64decode(png)[PNG_WIDTH_BYTES])
    return {
        "output_type": "display_data",
        "data": {"image/png": png, "text/plain": alt},
        "metadata": {"image/png": {"width": width // 2}},
    }


def _as_png(figure: "Figure") -> str:
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    image = io.BytesIO()
    area = figure.get_figwidth() * figure.get_figheight()
    dpi = min(SHARP_DPI, math.sqrt(MAX_PIXELS / area)) if area else SHARP_DPI
    figure.set_dpi(dpi)
    if figure.get_layout_engine():
        FigureCanvasAgg(figure).print_png(image)  # type: ignore[no-untyped-call]
    else:
        # Crop it, as a notebook does. This is slower, because it draws the figure twice.
        figure.savefig(image, format="png", dpi=dpi, bbox_inches="tight")
    return base64.b64encode(image.getvalue()).decode("ascii")


def _describe(figure: "Figure") -> str:
    """Return alternative text made from the figure's titles, axis labels and legends."""
    parts = ["A plot drawn by the code above"]
    for axes in figure.axes:
        parts.append(axes.get_title())
        axis_labels = [label for label in (axes.get_ylabel(), axes.get_xlabel()) if label]
        parts.append(" against ".join(axis_labels))
        _, legend_labels = axes.get_legend_handles_labels()
        parts.append(", ".join(legend_labels))
    return ". ".join(part for part in parts if part) + "."
