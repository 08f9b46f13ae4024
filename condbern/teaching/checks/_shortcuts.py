"""Notice a shortcut: a student's function that calls a library to do the exercise for it.

A runner makes one `ShortcutWatch`, and `_calling` puts it over every call. It stops a student who
takes a shortcut by mistake; it is not a security boundary. There are three mechanisms:

- A trace function sees each call of Python code, and the module that the code belongs to. So the
  name under which a function was imported does not matter. It does not trace lines, so loops stay
  quick.
- A compiled function is invisible to tracing, so a forbidden function is replaced by a wrapper
  until the call ends.
- The student's `rng` is a subclass of NumPy's generator, whose forbidden methods are wrappers.

The grader tells a shortcut from an error in the student's code by the name of this module.
"""

import inspect
import pkgutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any, NoReturn

import numpy as np
from scipy import stats

from condbern.teaching.checks._randomness import generator_with_wrappers
from condbern.teaching.checks._time_limit import Tracer
from condbern.teaching.checks.failure import CheckFailed

# These parts of condbern solve no exercise, so any code may call them.
_SUPPORT_MODULES = ("condbern.teaching.", "condbern._arguments.")
_LIBRARIES = (sys.stdlib_module_names - {"__main__"}) | {"numpy", "scipy", "pandas", "condbern"}
_SCIPY_LAWS = (stats.rv_continuous, stats.rv_discrete)
# These methods of a SciPy law give draws. Its density and its cdf are always allowed.
_DRAWING_METHODS = {"rvs", "ppf", "isf"}
# A list among the arguments may hold functions or laws. A long list is data, so only its start is
# searched.
_MAX_ITEMS_SEARCHED = 20


class ShortcutWatch:
    """Watches the calls of one function. The student may use whatever is passed in `args`."""

    def __init__(self, args: Sequence[Any], allow_library: bool, forbid: Sequence[str]) -> None:
        self._allow_library = allow_library
        self._failure: CheckFailed | None = None

        self._rng_methods: list[str] = []
        self._laws: dict[type, str] = {}
        self._modules_and_functions: dict[str, Any] = {}
        self._module_prefixes: list[str] = []
        names = [forbid] if isinstance(forbid, str) else forbid
        for name in names:
            self._forbid(name)

        given = _given_values(args)
        self._given_code = [value.__code__ for value in given if hasattr(value, "__code__")]
        self._given_object_ids = {id(getattr(value, "__self__", value)) for value in given}

    def _forbid(self, name: str) -> None:
        if name.startswith("rng."):
            method = name.removeprefix("rng.")
            _resolve(f"numpy.random.Generator.{method}")  # This refuses a misspelt name.
            self._rng_methods.append(method)
            return
        target = _resolve(name)
        if isinstance(target, _SCIPY_LAWS):
            self._laws[type(target)] = name
        else:
            self._modules_and_functions[name] = target
        if inspect.ismodule(target):
            self._module_prefixes.append(f"{name}.")

    def generator(self, seed: int) -> np.random.Generator:
        """Return a generator like ``default_rng(seed)``, whose forbidden methods fail the check."""
        return generator_with_wrappers(
            seed, self._rng_methods, lambda name, method: self._wrap(f"rng.{name}", method)
        )

    @contextmanager
    def watching(
        self, function: Callable[..., Any], on_line: Tracer | None, already_traced: bool
    ) -> Iterator[None]:
        """Raise CheckFailed if the block takes a shortcut, even if the student's code catches it.

        Python allows only one trace function, so this one also attaches `on_line`, that of the time
        limit, to the student's frames. Tracing makes SciPy slow. So a function that was
        `already_traced` in an earlier call is traced again only if the time limit needs it.
        """
        student_globals = getattr(function, "__globals__", {})
        with ExitStack() as undo:
            for name, target in self._modules_and_functions.items():
                self._replace_by_wrappers(name, target, student_globals, undo)
            if on_line or not already_traced:
                undo.callback(sys.settrace, sys.gettrace())
                sys.settrace(self._tracer(on_line))
            yield
        if self._failure:
            raise self._failure

    def _tracer(self, on_line: Tracer | None) -> Tracer:
        """Return the function for `sys.settrace`, which Python calls as each function starts."""
        # For each module that is free to use, this holds the trace function for its lines.
        free_modules: dict[object, Tracer | None] = {}
        # Once a call into a restricted module is allowed, so is every call that it makes.
        inside_allowed_call = False

        def on_event_in_allowed_call(frame: FrameType, event: str, arg: Any) -> None:
            nonlocal inside_allowed_call
            if event == "return":
                inside_allowed_call = False

        def on_call(frame: FrameType, event: str, arg: Any) -> Any:
            nonlocal inside_allowed_call
            if self._laws and frame.f_code.co_name in _DRAWING_METHODS:
                self._require_allowed_law(frame)
            module = frame.f_globals.get("__name__")
            if module not in free_modules and not self._is_restricted(str(module)):
                is_library = _package_of(str(module)) in _LIBRARIES
                free_modules[module] = None if is_library else on_line
            if module in free_modules:
                line_tracer = free_modules[module]
                return line_tracer(frame, event, arg) if line_tracer else None
            if inside_allowed_call:
                return None
            self._require_allowed_call(frame, str(module))
            inside_allowed_call = True
            frame.f_trace_lines = False
            return on_event_in_allowed_call

        return on_call

    def _is_restricted(self, module: str) -> bool:
        return _is_numerical_condbern(module) or self._forbidden_parent(module) is not None

    def _forbidden_parent(self, module: str) -> str | None:
        """Return the forbidden module that is `module` or contains it, if there is one."""
        for prefix in self._module_prefixes:
            if f"{module}.".startswith(prefix):
                return prefix.removesuffix(".")
        return None

    def _require_allowed_law(self, frame: FrameType) -> None:
        name = self._laws.get(type(frame.f_locals.get("self")))
        if name and not self._is_given(frame):
            self._fail(f"{name}.{frame.f_code.co_name}")

    def _require_allowed_call(self, frame: FrameType, module: str) -> None:
        # A result class such as Accepted only holds data. Its methods are generated from text.
        if frame.f_code.co_filename.startswith("<string"):
            return
        if self._allow_library and _is_numerical_condbern(module):
            return
        if not self._is_given(frame):
            library = self._forbidden_parent(module) or "condbern"
            self._fail(f"{library} ({frame.f_code.co_qualname})")

    def _is_given(self, frame: FrameType | None) -> bool:
        """Return whether a frame was started by an import, or by an argument of the exercise."""
        while frame and not frame.f_globals.get("__name__", "").startswith(_SUPPORT_MODULES):
            code = frame.f_code
            if code.co_name == "<module>" or any(code is given for given in self._given_code):
                return True
            is_method = code.co_varnames[:1] == ("self",)
            if is_method and id(frame.f_locals.get("self")) in self._given_object_ids:
                return True
            frame = frame.f_back
        return False

    def _replace_by_wrappers(
        self, name: str, target: Any, student_globals: dict[str, Any], undo: ExitStack
    ) -> None:
        """Wrap a function, or each compiled function of a module, until `undo` is closed."""
        if inspect.ismodule(target):
            module_globals = vars(target)
            functions = {
                f"{name}.{key}": value
                for key, value in module_globals.items()
                if inspect.isbuiltin(value)
            }
        else:
            module_globals = vars(_resolve(name.rpartition(".")[0]))
            functions = {name: target}
        for full_name, original in functions.items():
            # The student may have imported the function under any name.
            for namespace in (module_globals, student_globals):
                aliases = [key for key, value in namespace.items() if value is original]
                for alias in aliases:
                    undo.callback(namespace.__setitem__, alias, original)
                    namespace[alias] = self._wrap(full_name, original)

    def _wrap(self, name: str, original: Callable[..., Any]) -> Callable[..., Any]:
        # A library may use heapq for its own work. But when it draws from rng, it does so for the
        # student.
        allowed_callers = {"condbern"} if name.startswith("rng.") else _LIBRARIES

        def wrapper(*args: Any, **kwargs: Any) -> Any:
            caller = sys._getframe(1)
            package = _package_of(caller.f_globals.get("__name__", ""))
            if package not in allowed_callers and not self._is_given(caller):
                self._fail(name)
            return original(*args, **kwargs)

        return wrapper

    def _fail(self, name: str) -> NoReturn:
        self._failure = CheckFailed(
            f"Your function calls {name}, which is not allowed in this exercise.\n"
            "Write that step yourself. You may still use the library outside your function, for "
            "example to test your answer."
        )
        raise self._failure


def _given_values(args: Sequence[Any]) -> list[Any]:
    """Return the arguments, the items of those that are lists, and the function of any partial."""
    given = list(args)
    for arg in args:
        if isinstance(arg, list | tuple):
            given.extend(arg[:_MAX_ITEMS_SEARCHED])
    return given + [value.func for value in given if hasattr(value, "func")]


def _package_of(module: str) -> str:
    return module.partition(".")[0]


def _is_numerical_condbern(module: str) -> bool:
    return module.startswith("condbern.") and not f"{module}.".startswith(_SUPPORT_MODULES)


def _resolve(name: str) -> Any:
    """Return the module, function or SciPy law that has this full name."""
    try:
        target = pkgutil.resolve_name(name)
    except (ImportError, AttributeError, ValueError):
        target = None
    if inspect.ismodule(target) or inspect.isroutine(target) or isinstance(target, _SCIPY_LAWS):
        return target
    raise ValueError(f"forbid must name modules, functions, laws or rng methods, got {name!r}")
