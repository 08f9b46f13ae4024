"""Carry out a page's requests, and send it the output and the verdict.

`scripts/worker.js` makes one `Session`, and calls `handle` with each request. The variables that a
cell starts with come from `prerequisites` for an exercise's answer, and from `history` for one of
the book's own cells. docs/in-page.md lists the messages.
"""

import contextlib
import json
import linecache
import logging
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from types import FrameType, ModuleType
from typing import Any

import numpy as np

from condbern import teaching
from condbern.teaching import CheckFailed
from course.live.kernel import screen
from course.live.kernel.additions import Additions
from course.live.kernel.execution import execute, new_namespace, node_of, statements_of
from course.live.kernel.folders import enter_folder
from course.live.kernel.history import Checkpoint, History
from course.live.kernel.prerequisites import prerequisites
from course.live.kernel.request import Cell, Request, read_request
from course.live.kernel.screen import Output, Screen
from course.live.kernel.settings import Settings
from course.live.kernel.sliders import SliderFigure
from course.live.kernel.verdicts import verdict_for_error
from course.live.kernel.wheels import NotFetched, Unavailable, WheelFinder
from course.slicing.cell_text import SKIP_COMMENT

SKIPPED = "[Lines that start with % or ! need Jupyter, and were skipped.]"
SETTING_SKIPPED = (
    "[Line {line} of {cell} changes a setting, and was skipped: an answer is checked and marked "
    "without the settings of other boxes.]\n"
)
# This much memory is set aside, and is released so that a lack of memory can be reported.
RESERVE_BYTES = 4_000_000
# A function of this name, in importlib, is on the stack while a module is being imported.
IMPORT_FUNCTION = "_find_and_load"


class Session:
    """The state of a page's Python. It calls `post` with each message to the page, as JSON."""

    def __init__(self, post: Callable[[str], object], finder: WheelFinder | None = None) -> None:
        self._post = post
        self._finder = finder or WheelFinder()
        self._first_settings = Settings(with_seeds=False)
        self._history = History(self._first_settings)
        self._answer_namespace = new_namespace()
        self._check_namespace = new_namespace()
        self._additions = Additions()
        self._reserve = b""
        # The failed checks whose plots wait for Matplotlib, by the name of their cell.
        self._failures: dict[str, tuple[CheckFailed, list[Checkpoint]]] = {}
        self._slider_figures: dict[str, list[SliderFigure]] = {}  # by the name of their cell
        # These two belong to the latest run.
        self._cell_name = ""
        self._namespace = new_namespace()
        self._can_stop = False
        self._uses: list[str] = []  # the other cells whose statements ran for the latest request

    def install(self) -> None:
        """Connect all figures, `__main__` and Stop to this session, for the whole process."""
        os.environ["MPLBACKEND"] = f"module://{__package__}.backend"
        # Pyodide's Matplotlib always announces that it is building its font cache.
        logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
        teaching.explore = teaching.sliders.explore = self._explore
        teaching.live_figure = teaching.figures.live_figure = self._live_figure
        main = ModuleType("__main__")  # for timeit's "from __main__ import f"
        vars(main)["__getattr__"] = self._get_variable
        sys.modules["__main__"] = main
        signal.signal(signal.SIGINT, self._on_interrupt)

    def handle(self, text: str) -> bool:
        """Carry out one request, which is given as JSON. Return whether it ended with no error."""
        request = read_request(text)
        enter_folder(request.folder)
        for name, source in request.sources().items():
            # Warnings and `inspect` look here for the lines of a file.
            linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
        self._uses = []
        self._finder.wanted, self._finder.unavailable = "", request.unavailable
        self._reserve = self._reserve or bytes(RESERVE_BYTES)
        actions = {
            "preload": self._preload,
            "run": self._run,
            "draw": self._draw,
            "plot": self._plot,
        }
        with warnings.catch_warnings():
            warnings.showwarning = screen.show_warning
            try:
                actions[request.action](request)
            except BaseException as error:  # Even `sys.exit()` must not end the session.
                self._reserve = b""
                if self._finder.wanted and not isinstance(error, KeyboardInterrupt):
                    self._send("needs", package=self._finder.wanted, action=request.action)
                    return True
                self._report_error(error, request)
                return False
        return True

    def _preload(self, request: Request) -> None:
        """Import what a run will need, while the reader is still typing."""
        if request.kind == "answer":
            statements, _ = prerequisites(request)
        else:
            statements = statements_of(request.before)
        with contextlib.suppress(Exception), self._running(Screen()):
            execute([statement for statement in statements if statement.is_import], {})

    def _run(self, request: Request) -> None:
        """Run the code that comes first, unseen, then the cell, and then its check."""
        self._cell_name = request.cell.name
        self._slider_figures[self._cell_name] = []
        self._failures.pop(self._cell_name, None)
        shown = self._screen_for("own")
        with self._running(Screen()):
            if request.kind == "answer":
                self._prepare_answer(request, shown)
            else:
                self._uses = [cell.name for cell in request.before]
                self._namespace = self._history.namespace
                self._history.run_up_to(request.before)

        with self._running(shown):
            self._run_cell(request.cell)
        if request.kind == "book":
            self._history.record(request.cell)
        with self._running(shown):
            self._run_cell(request.trial)

        # The check's own words, such as "Your draws pass.", belong in the verdict.
        shown.capture_from = request.check.name
        check = statements_of([request.check])
        if check:
            # As in `grade`, the answer's functions never see the variables of the check.
            self._check_namespace = dict(self._namespace)
            with self._running(shown):
                execute(check, self._check_namespace)
        state = "passed" if check else "ran"
        self._send("verdict", state=state, message=shown.captured.strip(), uses=self._uses)

    def _prepare_answer(self, request: Request, shown: Screen) -> None:
        """Start a new namespace, and run in it what an answer needs."""
        # Its functions refer to it, so its arrays would otherwise wait for the garbage collector.
        self._answer_namespace.clear()
        self._check_namespace.clear()
        self._namespace = self._answer_namespace = new_namespace()
        self._first_settings.restore()
        self._additions.remove()
        if request.is_trial:
            self._namespace["rng"] = np.random.default_rng()  # The set's own replaces it.
        statements, skipped = prerequisites(request)
        for statement in skipped:
            line = node_of(statement).lineno
            shown.write(SETTING_SKIPPED.format(line=line, cell=statement.cell))
        self._uses = list(dict.fromkeys(statement.cell for statement in statements))
        execute(self._additions.watch(statements, self._namespace), self._namespace)

    def _run_cell(self, cell: Cell) -> None:
        """Run a cell, and show its last value as a notebook does."""
        statements = statements_of([cell])
        if any(SKIP_COMMENT in statement.source for statement in statements):
            print(SKIPPED)
        value = execute(self._additions.watch(statements, self._namespace), self._namespace)
        if value is not None and not cell.source.rstrip().endswith(";"):
            screen.current.display(value)

    def _draw(self, request: Request) -> None:
        """Send the frame for a new position of a figure's sliders."""
        figures = self._slider_figures.get(request.cell.name)
        if not figures:
            raise RuntimeError("Python has restarted. Run the code again to use its slider.")
        with self._running(Screen()):
            output = figures[request.figure].frame(request.position)
        self._send("frame", output=output)

    def _explore(self, draw: Callable[..., object], *, alt: str, **choices: Any) -> None:
        """Take the place of `condbern.teaching.explore`."""
        if screen.current.is_hidden:
            return
        screen.current.show_open_figures()
        figure = SliderFigure(draw, alt, choices, self._namespace)
        output = figure.first_frame()
        figures = self._slider_figures[self._cell_name]
        controls = {"figure": len(figures), **figure.controls()}
        figures.append(figure)
        screen.current.show(output, controls=controls)

    def _live_figure(self, name: str, /, **values: Any) -> None:
        """Take the place of `condbern.teaching.live_figure`."""
        if screen.current.is_hidden:
            return
        from condbern.teaching.figures._output import prepare  # This imports Matplotlib.

        screen.current.show_open_figures()
        figure = prepare(name, values)
        still = screen.picture_output(figure.png, figure.alt)
        wanted = {"name": figure.name, "values": figure.values}
        screen.current.show(still, liveFigure=wanted)

    def _report_error(self, error: BaseException, request: Request) -> None:
        """Send the verdict, and then the plot of a failed check."""
        later = [package["name"] for package in self._finder.later]
        self._send("verdict", **verdict_for_error(error, request, later), uses=self._uses)
        if isinstance(error, CheckFailed):
            checkpoints = [Checkpoint(self._namespace), Checkpoint(self._check_namespace)]
            self._failures[request.cell.name] = error, checkpoints
            self._plot(request)

    def _plot(self, request: Request) -> None:
        """Send the plot of a cell's failed check, or ask the page for Matplotlib."""
        if request.cell.name not in self._failures:
            return  # Python has restarted since the check.
        failure, checkpoints = self._failures[request.cell.name]
        shown = self._screen_for("check", alt=f"Plot of the failed check. {failure}")
        try:
            with self._running(shown):
                for checkpoint in checkpoints:
                    checkpoint.restore()  # Another answer may have run during the download.
                figure = failure.figure()
                if figure is not None:
                    shown.show_figure(figure)
        except NotFetched:
            self._send("needs", package=self._finder.wanted, action="plot")
            return
        except Unavailable as error:
            shown.write(f"[The plot of this failure is not shown. {error}]\n")
        except (Exception, KeyboardInterrupt):
            pass  # The verdict still holds if its plot is stopped or cannot be drawn.
        del self._failures[request.cell.name]

    @contextlib.contextmanager
    def _running(self, target: Screen) -> Iterator[None]:
        """Send the output of the code in this block to `target`, and let Stop interrupt it."""
        screen.current = target
        with contextlib.redirect_stdout(target), contextlib.redirect_stderr(target):
            try:
                self._can_stop = True
                yield
                if self._finder.wanted:
                    raise NotFetched  # The reader's code has caught the first one.
                target.show_open_figures()
            except MemoryError:
                self._reserve = b""
                raise
            except (Exception, SystemExit):
                # A notebook shows what was plotted before an error.
                with contextlib.suppress(Exception):
                    target.show_open_figures()
                raise
            finally:
                self._can_stop = False
                target.catch_up()
                screen.close_figures()

    def _on_interrupt(self, _signal: int, frame: FrameType | None) -> None:
        """Stop the reader's code, but let an import finish: half of SciPy would break later runs.

        The signal repeats until the run ends, so it is safe to ignore one.
        """
        while frame is not None:
            if frame.f_code.co_name == IMPORT_FUNCTION:
                self._send("importing")
                return
            frame = frame.f_back
        if self._can_stop:
            raise KeyboardInterrupt

    def _get_variable(self, name: str) -> Any:
        if name not in self._namespace:
            raise AttributeError(name)
        return self._namespace[name]

    def _screen_for(self, part: str, alt: str = "") -> Screen:
        """Return a screen whose output goes above the verdict ("own") or below it ("check")."""

        def send(output: Output, **fields: object) -> None:
            self._send("output", part=part, output=output, **fields)

        return Screen(send, alt)

    def _send(self, message_type: str, **content: object) -> None:
        self._post(json.dumps({"type": message_type, **content}))
