"""Runs a notebook's heavy call beside the page, so that it shows progress and can be stopped."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import anywidget
import marimo as mo
import traitlets

from happviz.scenario.errors import HappvizError
from happviz.solvers.outcome import Progress, Watch
from happviz.ui.plot import failure
from happviz.ui.widget import static

T = TypeVar("T")
TIME_LIMIT = 20.0
_PATIENCE_SECONDS = 0.7  # a job that ends sooner never shows progress
_ABANDONED_SECONDS = 90  # browsers slow a hidden tab's timers to one a minute
_LONG_SECONDS = 2
# Visitors share one process. Long jobs take turns, so that together they hog neither it nor its memory.
_long_jobs = threading.Semaphore(2)


class _Job(threading.Thread):
    def __init__(self, key: object, call: Callable[[Progress], Any]) -> None:
        super().__init__(daemon=True)
        self.key, self.call = key, call
        self.began = self.polled = time.monotonic()
        self.progress, self.error = "starting", ""
        self.value: Any = None
        self.stopped = self._has_turn = False

    def report(self, message: str) -> None:
        if self.stopped or time.monotonic() - self.polled > _ABANDONED_SECONDS:
            raise HappvizError("Stopped. Change something to start again.")
        self.progress = message
        if not self._has_turn and time.monotonic() - self.began > _LONG_SECONDS:
            self.progress = "waiting for another long job to end"
            while not (self._has_turn or self.stopped or time.monotonic() - self.began > TIME_LIMIT):
                self._has_turn = _long_jobs.acquire(timeout=0.2)

    def run(self) -> None:
        try:
            self.value = self.call(self.report)
        except Exception as error:
            self.error = failure(error)
        finally:
            if self._has_turn:
                _long_jobs.release()


class Worker(anywidget.AnyWidget):
    """A box of words about one job at a time."""

    _esm = static("dom.js", "verdict.js")
    _css = static("widgets.css")
    words: Any = traitlets.Dict().tag(sync=True)
    page_css = traitlets.Unicode(static("page.css")).tag(sync=True)  # here, since every lesson has a Worker
    finished = traitlets.Int(0).tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self._job: _Job | None = None
        self._jobs = 0
        self._action: Callable[[], None] | None = None
        self.on_msg(self._answer)

    def say(
        self,
        title: str,
        *lines: str,
        tone: str = "good",
        small: str = "",
        action: tuple[str, Callable[[], None]] | None = None,
    ) -> None:
        """Show a title and sentences, as plain text. `tone` is "good", "unsure" or "bad". `action` is a button."""
        button, self._action = action or ("", None)
        self.words = {
            "title": title,
            "lines": [line for line in lines if line],
            "tone": tone,
            "small": small,
            "button": button,
        }

    def run(self, key: object, call: Callable[[Progress], T]) -> T | None:
        """The value of `call(progress)`, computed once for each `key`.

        None means that the box shows an error, or progress. In that case the cell runs again when the job ends.
        """
        if self._job is None or self._job.key != key:
            if self._job:
                self._job.stopped = True
            self._job, self._jobs = _Job(key, call), self._jobs + 1
            self._job.start()
            self._job.join(_PATIENCE_SECONDS)
        if self._job.is_alive():
            self._show_progress(self._job)
            return None
        if self._job.error:
            self.say("Not solved", self._job.error, tone="bad")
        value: T | None = self._job.value
        return value

    def compute(self, key: object, call: Callable[[Watch], T]) -> T | None:
        """As `run`, within the notebooks' time limit, for a box that shows only progress and errors."""
        value = self.run(key, lambda progress: call(Watch(TIME_LIMIT, progress)))
        if self._job and not self._job.is_alive() and not self._job.error:
            self.words = {}
        return value

    def _show_progress(self, job: _Job) -> None:
        job.polled = time.monotonic()
        title = f"Working, {job.polled - job.began:.0f} s"
        self.words = {"title": title, "lines": [job.progress], "tone": "unsure", "busy": True}

    def _answer(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("want") == "action" and self._action:
            self._action()
        if self._job is None or content.get("want") == "action":
            return
        self._job.stopped |= content.get("want") == "stop"
        if self._job.is_alive():
            self._show_progress(self._job)
        else:
            self.send({"finished": self._jobs})


def worker() -> Any:
    """A reactive Worker."""
    return mo.ui.anywidget(Worker())
