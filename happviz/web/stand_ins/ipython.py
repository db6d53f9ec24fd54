"""Stands in for IPython on a site. ipywidgets and marimo import a few names from it, and the lessons use none."""

import sys
from types import ModuleType


def get_ipython() -> None:
    """There is no IPython shell."""


class _Anything(ModuleType):
    """A module that has an empty class under any name."""

    def __getattr__(self, name: str) -> type:
        if name.startswith("_"):
            raise AttributeError(name)
        return type(name, (), {})


display = sys.modules["IPython.display"] = _Anything("IPython.display")
core = sys.modules["IPython.core"] = sys.modules["IPython.core.interactiveshell"] = _Anything("IPython.core")
