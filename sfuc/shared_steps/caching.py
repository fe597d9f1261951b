"""A cache for functions that derive one case from another."""

from collections.abc import Callable
from functools import lru_cache, update_wrapper
from typing import Generic, TypeVar

from sfuc.case import Case

T = TypeVar("T")


class CachedByCase(Generic[T]):
    """A decorator that caches a ``function`` of a case, whose result carries the case's name.

    Cases that differ only in name are equal. With a plain cache, one user's result could carry the
    name of another user's case.
    """

    def __init__(self, function: Callable[[Case], T]) -> None:
        update_wrapper(self, function)
        self._cached = lru_cache(maxsize=16)(lambda case, name: function(case))

    def __call__(self, case: Case) -> T:
        return self._cached(case, case.name)

    def cache_clear(self) -> None:
        """Forget every result."""
        self._cached.cache_clear()
