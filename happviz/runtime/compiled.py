"""Compiles a kernel with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F, **options: Any) -> F:
    """A kernel that releases the GIL. It is cached on disk, unless no folder can be written to."""
    try:
        return cast(F, njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:
        return cast(F, njit(nogil=True, **options)(function))


def inlined(function: F) -> F:
    """A kernel that is compiled into its callers."""
    return compiled(function, inline="always")
