"""A dropdown whose options come from the scenario."""

from collections.abc import Iterable

import marimo as mo


class Chooser:
    """Makes dropdowns over names that edits may change, and remembers the choice while it still exists.

    `first` is the name to start with.
    """

    def __init__(self, label: str, first: str | None = None) -> None:
        self._label = label
        self._chosen = first

    def among(self, names: Iterable[str]) -> mo.ui.dropdown:
        """A dropdown over these names, set to the last choice if that is among them, and else to the first."""
        options = list(names)
        value = self._chosen if self._chosen in options else next(iter(options), None)
        return mo.ui.dropdown(
            options, value=value, label=self._label, allow_select_none=not options, on_change=self._choose
        )

    def _choose(self, name: str | None) -> None:
        self._chosen = name
