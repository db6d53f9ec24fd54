"""Stands in for anywidget in a live report, with as much of it as happviz's widgets use.

The real one brings ipywidgets and IPython, which would slow the start. widgets/page_host.py is the other half.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import traitlets


class AnyWidget(traitlets.HasTraits):
    """Traits tagged `sync` are shared with the script in `_esm`, and either side can send the other a message."""

    _esm = ""
    _css = ""

    def __init__(self, **values: Any) -> None:
        self._listeners: list[Callable[[Any, Any, Any], None]] = []
        super().__init__(**values)

    def on_msg(self, listener: Callable[[Any, Any, Any], None]) -> None:
        """Have `listener(widget, content, buffers)` called with each message from the script."""
        self._listeners.append(listener)

    def _handle_custom_msg(self, content: object, buffers: Sequence[bytes]) -> None:
        for listener in self._listeners:
            listener(self, content, buffers)

    def send(self, content: object, buffers: Sequence[bytes] | None = None) -> None:
        """Send the script a message. The host that shows the widget replaces this; until then nobody listens."""

    @contextmanager
    def hold_sync(self) -> Iterator[None]:
        """Changes are sent one by one all the same."""
        yield
