"""A class of visitors at once, as websocket clients on loopback that speak as the browser's widgets do."""

import argparse
import asyncio
import copy
import json
import random
import statistics
import time
import urllib.request
from typing import Any

import psutil
from websockets.asyncio.client import connect

import happviz
from benchmarks.browser import chromium, running_app
from benchmarks.families import family
from happviz.formats.scenarios.tables import to_tables

EDITS = 6
THINKING_SECONDS = (2, 8)
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Visitor:
    """One session of a lesson."""

    def __init__(self, address: str, lesson: str, number: int) -> None:
        self.base, self.session = f"{address}{lesson}/", f"s_{lesson[:2]}{number:04}"
        self.models: dict[str, str] = {}
        self.verdicts: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        self.redrawn = asyncio.Event()

    async def open(self) -> None:
        self.socket = await connect(
            f"ws{self.base[4:]}ws?session_id={self.session}",
            max_size=None,
            proxy=None,
            open_timeout=120,
            ping_interval=None,
        )
        self.listener = asyncio.create_task(self.listen())
        await self.verdict()

    async def listen(self) -> None:
        async for frame in self.socket:
            if '"model-lifecycle"' not in frame[:80]:
                continue
            event = json.loads(frame)["data"]["marimo"]
            message = event["message"]
            state = message.get("state", {})
            if message["method"] == "open":
                self.models.setdefault(state.get("_anywidget_id", "").rpartition(".")[2], event["model_id"])
                self.tables = state.get("tables") or getattr(self, "tables", None)
            elif "The cost" in state.get("figure", ""):
                self.redrawn.set()
            elif event["model_id"] == self.models.get("Solver"):
                self.verdicts.put_nowait(state.get("words") or message.get("content") or {})

    async def post(self, model: str, message: dict[str, Any]) -> None:
        body = json.dumps({"modelId": self.models[model], "message": message, "buffers": []}).encode()
        headers = {"Marimo-Session-Id": self.session, "Content-Type": "application/json"}
        await asyncio.to_thread(
            DIRECT.open, urllib.request.Request(f"{self.base}api/kernel/set_model_value", body, headers)
        )

    async def update(self, model: str, **state: Any) -> None:
        await self.post(model, {"method": "update", "state": state, "bufferPaths": []})

    async def verdict(self) -> dict[str, Any]:
        """The next final verdict, polling as the page does while a job runs."""
        while True:
            words = await asyncio.wait_for(self.verdicts.get(), 120)
            if "finished" in words:
                await self.update("Solver", finished=words["finished"])
            elif words.get("busy"):
                await asyncio.sleep(0.25)
                if self.verdicts.empty():
                    await self.post("Solver", {"method": "custom", "content": {"want": "progress"}})
                    await asyncio.sleep(0.1)
                if self.verdicts.empty():
                    self.verdicts.put_nowait(words)
            elif "title" in words:
                return words

    async def edit(self, benefit: int) -> float:
        """Seconds until the cost figure of this visitor's own edit of example A arrives."""
        tables = copy.deepcopy(self.tables)
        tables["activities"][0]["benefit"] = str(benefit)
        began = time.perf_counter()
        self.redrawn.clear()
        await self.update("Editor", tables=tables)
        words = await self.verdict()
        await asyncio.wait_for(self.redrawn.wait(), 120)
        assert words["title"] == f"Cost {44 - benefit}, proven optimal.", words
        return time.perf_counter() - began


async def work(visitors: list[Visitor], first_benefit: int, edits: int, thinking: tuple[float, float]) -> str:
    async def one(number: int, visitor: Visitor) -> list[float]:
        rng, seconds = random.Random(number), []
        for count in range(edits):
            await asyncio.sleep(rng.uniform(*thinking))
            seconds.append(await visitor.edit(first_benefit + 10 * number + count))
        return seconds

    seconds = sorted(
        each for found in await asyncio.gather(*(one(*pair) for pair in enumerate(visitors))) for each in found
    )
    high = seconds[len(seconds) * 95 // 100]
    return f"median {statistics.median(seconds):.2f} s, 95th percentile {high:.2f} s, worst {seconds[-1]:.2f} s"


def cpu(server: psutil.Process) -> float:
    """CPU seconds of the server and of the solvers that it has run. Other load disturbs these least."""
    return sum(server.cpu_times()[:4])


def first_visits(address: str, server: psutil.Process, count: int = 3) -> None:
    """What a browser with an empty cache fetches for lesson 1, and what that costs the server."""
    with chromium() as browser:
        for visit in range(count + 1):  # the first one warms the server
            if visit == 1:
                began = cpu(server)
            with browser.new_context() as context:
                page, sizes = context.new_page(), []
                network = context.new_cdp_session(page)
                network.send("Network.enable")
                network.on("Network.loadingFinished", lambda done, to=sizes: to.append(done["encodedDataLength"]))
                page.goto(f"{address}prisms/")
                page.locator(".happviz-plot[data-drawn]").first.wait_for(timeout=120_000)
                page.wait_for_timeout(3000)
    each = (cpu(server) - began) / count
    print(f"a first visit in Chromium: {sum(sizes) / 1e6:.1f} MB in {len(sizes)} files, {each:.2f} s of server CPU")


async def classroom(address: str, server: psutil.Process, count: int, huge_problem: bool) -> None:
    teacher = Visitor(address, "sharing_cars", 999)
    await teacher.open()
    await asyncio.sleep(2)
    print(f"one visitor: {await work([teacher], 100, EDITS, (0.5, 0.5))}")
    before, began, used = server.memory_info().rss, time.perf_counter(), cpu(server)
    visitors = [Visitor(address, "sharing_cars", number) for number in range(count)]
    await asyncio.gather(*(visitor.open() for visitor in visitors))
    print(
        f"{count} visitors open the lesson at once: the last has its answer after {time.perf_counter() - began:.1f} s"
    )
    last = used
    while cpu(server) - last > 0.15:  # until the rest of every page is made
        last = cpu(server)
        await asyncio.sleep(1)
    print(f"server CPU for an opening: {(cpu(server) - used) / count:.3f} s")
    used = cpu(server)
    print(f"each edits every {THINKING_SECONDS} s: {await work(visitors, 1000, EDITS, THINKING_SECONDS)}")
    print(f"server CPU for an edit: {(cpu(server) - used) / count / EDITS:.3f} s")
    print(f"all edit in the same instant: {await work(visitors, 2000, 1, (1, 1))}")
    after = server.memory_info().rss
    print(f"memory: {before / 1e6:.0f} MB with one visitor, {(after - before) / count / 1e6:.1f} MB for each other")
    if not huge_problem:
        return
    teacher = Visitor(address, "studio", 98)  # where the dp engine works on until its time limit
    await teacher.open()
    began = time.perf_counter()
    await teacher.update("Editor", tables=to_tables(happviz.load(family(0, "open", 30, open_ends=True))))

    async def stopped() -> str:
        words = await teacher.verdict()
        return f"after {time.perf_counter() - began:.0f} s: {words['title']} {words['lines']}"

    huge, others = await asyncio.gather(stopped(), work(visitors, 3000, 5, THINKING_SECONDS))
    print(f"while one visitor solves a huge problem: {others}\nthe huge problem ended {huge}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, nargs="*", default=[30, 60], help="class sizes, each on a new server")
    parser.add_argument("--quick", action="store_true", help="leave out the browser and the huge problem")
    options = parser.parse_args()
    if not options.quick:
        with running_app() as (address, process):
            first_visits(address, psutil.Process(process.pid))
    for count in options.visitors:
        with running_app() as (address, process):
            asyncio.run(classroom(address, psutil.Process(process.pid), count, not options.quick))


if __name__ == "__main__":
    main()
