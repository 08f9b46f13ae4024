"""Copy, compare and convert values that may be containers inside containers.

The runners use these to see whether a function changed its arguments, and whether two calls gave
the same result. Functions and other objects, such as a SciPy law, are neither copied nor compared.
"""

import array
import contextlib
import copy
import numbers
import sys
from collections import ChainMap, OrderedDict, UserDict, UserList, deque
from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

_MAPPINGS = (dict, UserDict, ChainMap)
_LISTS = (list, deque, UserList)
# Nothing inside one of these can be changed.
_FLAT_CONTAINERS = (set, bytearray, array.array)
_SCALARS = (numbers.Number, str, bytes, np.generic, type(None))


def copy_containers(value: Any) -> Any:
    """Copy the containers of Python, NumPy and pandas at any depth, and share all else."""
    if isinstance(value, float | int):  # This is only for speed.
        return value
    if isinstance(value, tuple):
        return _tuple_like(value, [copy_containers(item) for item in value])
    if isinstance(value, _MAPPINGS):
        mapping = copy.copy(value)
        for key, item in value.items():
            mapping[key] = copy_containers(item)
        return mapping
    if isinstance(value, _LISTS):
        items = copy.copy(value)
        items.clear()
        items.extend([copy_containers(item) for item in value])
        return items
    if isinstance(value, np.ndarray):
        copied = value.copy()
        if value.dtype == object:
            for index, item in np.ndenumerate(value):
                copied[index] = copy_containers(item)
        return copied
    if isinstance(value, _FLAT_CONTAINERS):
        return copy.copy(value)
    return value.copy() if _is_pandas(value) else value


def are_equal(a: Any, b: Any) -> bool:
    """Return whether two values hold the same data. A list and an array may do so.

    NaN equals NaN. Two objects of one unknown type are taken to be equal.
    """
    if a is b:
        return True
    if _is_pandas(a) and _is_pandas(b):
        return bool(a.equals(b))
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray) and object not in (a.dtype, b.dtype):
        return np.array_equal(a, b, equal_nan=a.dtype.kind == b.dtype.kind == "f")
    a, b = (value.tolist() if isinstance(value, np.ndarray) else value for value in (a, b))
    if isinstance(a, _SCALARS) or isinstance(b, _SCALARS):
        # Only NaN differs from itself.
        are_scalars = isinstance(a, _SCALARS) and isinstance(b, _SCALARS)
        return are_scalars and bool(a == b or (a != a and b != b))
    if isinstance(a, OrderedDict) and isinstance(b, OrderedDict) and list(a) != list(b):
        return False
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        return a.keys() == b.keys() and all(are_equal(a[key], b[key]) for key in a)
    if isinstance(a, Sequence) and isinstance(b, Sequence):
        return len(a) == len(b) and all(map(are_equal, a, b))
    if isinstance(a, Set) and isinstance(b, Set):
        return a == b
    # A class that is defined inside a function is a new one in each call.
    return type(a).__qualname__ == type(b).__qualname__


def without_pandas(result: Any) -> Any:
    """Return a result with an array in place of each Series, DataFrame or Index.

    A test can then index it by position. This never imports pandas.
    """
    if "pandas" not in sys.modules:
        return result
    if _is_pandas(result):
        values = np.array(result)
        if values.dtype == object:  # The entries may be rows, or numbers of several types.
            with contextlib.suppress(ValueError):
                return np.array(values.tolist())
        return values
    if isinstance(result, list | tuple):
        items = [without_pandas(item) for item in result]
        if any(new is not old for new, old in zip(items, result, strict=True)):
            return _tuple_like(result, items) if isinstance(result, tuple) else items
    return result


def _is_pandas(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    if pandas is None:
        return False
    kinds = (pandas.Series, pandas.DataFrame, pandas.Index, pandas.api.extensions.ExtensionArray)
    return isinstance(value, kinds)


def _tuple_like(original: tuple[Any, ...], items: list[Any]) -> Any:
    """Return the items as a tuple of the same type, which may be a named one."""
    if all(new is old for new, old in zip(items, original, strict=True)):
        return original
    return getattr(original, "_make", tuple)(items)
