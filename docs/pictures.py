"""Retakes the README's picture and the landing page's, from the running app. Name lessons to retake only those."""

import io
import sys
from pathlib import Path

from PIL import Image

from benchmarks.browser import chromium, running_app
from happviz.ui.course import LESSONS

ROOT = Path(__file__).parent.parent
FIGURE = {
    "second_car": 3,
    "sharing_cars": 3,
    "sensitivity": 0,
    "benefits": 3,
    "congestion": 2,
}  # which of a lesson's figures; else its first


def save(png: bytes, path: Path, width: int) -> None:
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail((width, width), Image.Resampling.LANCZOS)
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def main() -> None:
    with chromium() as browser, running_app() as (address, _):
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        for lesson in (lesson for lesson in LESSONS if lesson.name in sys.argv[1:] or not sys.argv[1:]):
            page.goto(f"{address}{lesson.name}/")
            page.locator(".verdict.good:visible").first.wait_for(timeout=90_000)
            page.wait_for_timeout(4000)
            if lesson.name == "city":
                page.get_by_text("The cost of the day from each home").wait_for(timeout=90_000)
            if lesson.name == "prisms":
                save(page.screenshot(), ROOT / "docs/lesson.png", 1280)
            shown = page.locator(".happviz-plot").nth(FIGURE.get(lesson.name, 0))
            shown.scroll_into_view_if_needed()
            page.wait_for_timeout(1500)
            save(shown.screenshot(), ROOT / f"happviz/ui/static/pictures/{lesson.name}.png", 720)


if __name__ == "__main__":
    main()
