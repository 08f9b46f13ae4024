"""The runners copy and compare every kind of container, and take pandas' objects for arrays."""

import array
from collections import ChainMap, Counter, OrderedDict, UserList, defaultdict, deque, namedtuple

import numpy as np
import pandas as pd
import pytest

from condbern.teaching import CheckFailed, check_close, check_pmf, run_function, run_sampler

Pair = namedtuple("Pair", ["left", "right"])


class Path(list):
    pass


@pytest.mark.parametrize(
    ("make", "change"),
    [
        (lambda: Counter("aab"), lambda x: x.update("a")),
        (lambda: deque([1, 2], maxlen=2), lambda x: x.append(3)),
        (lambda: defaultdict(list, a=[1]), lambda x: x["a"].append(2)),
        (lambda: OrderedDict(a=1, b=2), lambda x: x.move_to_end("a")),
        (lambda: ChainMap({}, {"a": [1]}), lambda x: x["a"].clear()),
        (lambda: UserList([1]), lambda x: x.pop()),
        (lambda: Path([1]), lambda x: x.pop()),
        (lambda: Pair([1], 2), lambda x: x.left.pop()),
        (lambda: bytearray(b"ab"), lambda x: x.reverse()),
        (lambda: array.array("i", [1, 2]), lambda x: x.reverse()),
        (lambda: np.array([[1], [2, 3]], dtype=object), lambda x: x[0].pop()),
        (lambda: pd.Series([1, 2]), lambda x: x.pop(0)),
        (lambda: [[1], 2], lambda x: x.__setitem__(0, 1)),
    ],
)
def test_a_container_is_copied_and_a_change_is_found(make, change):
    argument = make()
    assert run_function(lambda x: type(x) is type(argument), argument)
    with pytest.raises(CheckFailed, match="changed its argument"):
        run_function(lambda x: [change(x)], argument)
    assert repr(argument) == repr(make())


@pytest.mark.parametrize("kind", [list, np.array, deque])
@pytest.mark.parametrize(
    "function", [np.sort, sorted, set, len, str, pd.Series, lambda x: object()]
)
def test_a_result_of_another_type_is_not_the_argument(kind, function):
    with pytest.raises(CheckFailed, match="in place"):
        run_function(function, kind([3, 1, 2]), in_place=True)


def test_a_change_in_place_may_be_returned_as_an_array():
    assert list(run_function(lambda x: x.sort() or np.array(x), [2, 1], in_place=True)) == [1, 2]


@pytest.mark.parametrize(
    "wrap",
    [
        lambda x: pd.Series(x, index=np.arange(len(x))[::-1]),
        lambda x: pd.Series(x, dtype="Int64"),
        lambda x: pd.Series(x, dtype="category"),
        lambda x: pd.DataFrame({"x": x}),
        pd.Index,
    ],
)
def test_pandas_may_stand_for_an_array(wrap):
    def coin(n, rng):
        return wrap(rng.integers(2, size=n)), n

    draws, _ = run_sampler(coin, size=500, shape=[(500,), ()])
    check_pmf(draws, {0: 0.5, 1: 0.5})
    result = run_function(wrap, [4, 5])
    check_close(result[0], 4)


def test_pandas_may_use_a_forbidden_function_for_its_own_work():
    ordered = run_function(lambda: pd.Series([2, 1]).sort_values(), forbid=["numpy.arange"])
    assert ordered.tolist() == [1, 2]


def test_a_table_is_indexed_as_an_array():
    table = run_function(lambda: pd.DataFrame([[1, 2.5], [3, 4]], columns=["a", "b"]))
    assert table[:, 1].tolist() == [2.5, 4]


def test_a_series_from_another_generator_is_found():
    with pytest.raises(CheckFailed, match="same seed"):
        run_sampler(lambda n, rng: pd.Series(np.random.default_rng().random(n)), size=100)
