"""A verdict box that runs a heavy call in the background, shows its progress and has a button to stop it."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import traitlets

from happviz.runtime.background_job import TIME_LIMIT, Job
from happviz.runtime.browser_jobs import kind_of_job
from happviz.runtime.deadline import Deadline, Progress
from happviz.scenario.errors import HappvizError
from happviz.widgets.error_message import error_message
from happviz.widgets.verdict import Verdict

T = TypeVar("T")
_WAIT_SECONDS = 0.7  # a job that ends sooner never shows progress; a best value so far shows in half that
_REDRAW_SECONDS = 1.0  # the least time between two best values so far


class Worker(Verdict):
    """Runs one job at a time.

    While a job runs, the browser asks for progress. When there is a new value it changes `finished`. Whoever called
    `run` should watch that and call `run` again, as a notebook's cell does by itself.
    """

    finished = traitlets.Int(0).tag(sync=True)

    def __init__(self, page_css: str = "") -> None:
        super().__init__(page_css)
        self.working = False  # whether the job was still running at the last `run`
        self.error = ""  # its error message by then, if any
        self._job: Job | None = None
        self._run_count = 0
        self._shown_value: Any = None  # the job's best value so far at the last `run`
        self._shown_at = 0.0

    def run(self, key: object, call: Callable[[Progress], T], shared: bool = False) -> T | None:
        """The value of `call(progress)`, computed once for each `key`, and if `shared`, once for all visitors.

        Until the job ends the box shows progress, and the value is the job's best so far, or None. After an error
        the value is the same, and the box shows the error.
        """
        if self._job is None or self._job.key != key:
            self._job = self._start(key, call, shared)
        job = self._job
        self._run_count += 1
        self._shown_value, self._shown_at = job.best_so_far, time.monotonic()
        self.working = job.is_alive()
        if self.working:
            self._show_progress(job)
        elif job.error:
            self.error = self.error or error_message(job.error)
            self.say("Not solved", self.error, tone="bad")
        value: T | None = self._shown_value if self.working or self.error else job.value
        return value

    def compute(self, key: object, call: Callable[[Deadline], T], shared: bool = False) -> T | None:
        """As `run`, for a call that takes a deadline of `TIME_LIMIT`. The box is hidden once the call has succeeded."""
        value = self.run(key, lambda progress: call(Deadline(TIME_LIMIT, progress)), shared)
        if not self.working and not self.error:
            self.clear()
        return value

    def rest(self) -> None:
        """Stop the job, if one is running, and hide the box."""
        if self._job is not None:
            self._job.stopped = True
        self._job, self.working, self.error = None, False, ""
        self.clear()

    def _start(self, key: object, call: Callable[[Progress], Any], shared: bool) -> Job:
        """Stop the job before, start a new one, and wait a moment in case it is quick."""
        if self._job:
            self._job.stopped = True
        self.error = ""
        job = kind_of_job()(key, call, shared, stop_error=HappvizError("Stopped. Change something to start again."))
        job.start()
        while job.is_alive() and job.seconds < (_WAIT_SECONDS / 2 if job.best_so_far else _WAIT_SECONDS):
            job.join(0.02)
        return job

    def _show_progress(self, job: Job) -> None:
        job.last_polled = time.monotonic()
        working = f"Working, {job.seconds:.0f} s"
        title, lines, footnote = working, [job.progress], ""
        if self._shown_value is not None:
            (title, *lines), footnote = self._words_for(self._shown_value), f"{working}: {job.progress}"
        self.words = {"title": title, "lines": lines, "footnote": footnote, "tone": "unsure", "busy": True}

    def _words_for(self, _best_so_far: Any) -> list[str]:
        """The title of the box while it shows this value, and any sentences below it."""
        return ["The best so far"]

    def _on_message(self, widget: object, content: dict[str, Any], buffers: object) -> None:
        job = self._job
        if job is None or content.get("want") == "button":
            super()._on_message(widget, content, buffers)
            return
        if content.get("want") == "stop":
            job.stopped = True
        improved = job.best_so_far is not self._shown_value and time.monotonic() > self._shown_at + _REDRAW_SECONDS
        if job.is_alive():
            self._show_progress(job)
        if improved or not job.is_alive():
            self.send({"finished": self._run_count})
