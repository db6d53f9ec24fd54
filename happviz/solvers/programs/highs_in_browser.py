"""Runs HiGHS in WebAssembly, where no child process can start. web/static/highs.js is the other half."""

import asyncio
import json
import math
from pathlib import Path

import happviz_page

from happviz.runtime.child_process import GRACE_SECONDS
from happviz.runtime.deadline import Deadline
from happviz.runtime.in_browser import can_pause, pause
from happviz.scenario.errors import HappvizError


def run_highs(model: Path, slack: float, deadline: Deadline) -> str | None:
    """For an MPS file, the JSON that highs_worker.py would write. None if HiGHS overran the deadline and was ended."""
    options = {"output_flag": False, "presolve": "off", "mip_rel_gap": 0.0, "mip_abs_gap": slack}
    if math.isfinite(deadline.left):
        options["time_limit"] = max(deadline.left - 0.2, 0.01)
    question = json.dumps({"mps": model.read_text(), "options": options})
    if not can_pause():
        return str(happviz_page.solve_with_highs(question))
    search = happviz_page.start_highs(question)
    try:
        ended = asyncio.ensure_future(search.ended)
        while not ended.done():
            if deadline.left < -GRACE_SECONDS:
                return None
            pause(0.1, until=ended)
            deadline.report("HiGHS is searching")
    finally:
        search.stop()
    if hasattr(ended.result(), "error"):
        raise HappvizError(f"HiGHS ended without an answer: {ended.result().error}")
    return str(ended.result().answer)
