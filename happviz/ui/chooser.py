"""A dropdown whose options come from the scenario."""

from collections.abc import Callable, Iterable

import marimo as mo


class Chooser:
    """Makes dropdowns over names that edits may change, and remembers the choice while it still exists.

    `first` is the name to start with.
    """

    def __init__(self, label: str, first: str | None = None) -> None:
        self._label = label
        self._chosen = first

    def among(self, names: Iterable[str], title: Callable[[str], str] = str) -> mo.ui.dropdown:
        """A dropdown over these names, set to the last choice if that is among them, and else to the first.

        Each is shown as its `title`, unless two would then read the same.
        """
        names = list(names)
        options = {title(name): name for name in names}
        if len(options) < len(names):
            options = {name: name for name in names}
        label = next((label for label, name in options.items() if name == self._chosen), next(iter(options), None))
        return mo.ui.dropdown(
            options, value=label, label=self._label, allow_select_none=not options, on_change=self._choose
        )

    def _choose(self, name: str | None) -> None:
        self._chosen = name
