"""Compiles a kernel with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from happviz.runtime.in_browser import IN_BROWSER

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F, **options: Any) -> F:
    """A kernel that releases the GIL. It is cached on disk, unless no folder can be written to.

    A browser has no numba, and runs the function as it is: too slowly for any but a small example.
    """
    if IN_BROWSER:
        return function
    from numba import njit

    try:
        return cast(F, njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:
        return cast(F, njit(nogil=True, **options)(function))


def inlined(function: F) -> F:
    """A kernel that is compiled into its callers."""
    return compiled(function, inline="always")
