"""What the browser tests do on any page."""

from playwright.sync_api import expect

expect.set_options(timeout=60_000)


def verdict(page):
    return page.locator(".verdict:visible").first


def open_lesson(page, address, name, words="proven optimal"):
    page.goto(f"{address}{name}/")
    expect(verdict(page)).to_contain_text(words)


def type_into(page, label, text):
    cell = page.get_by_label(label, exact=True)
    cell.fill(text)
    cell.press("Enter")


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_text(label, exact=True).filter(visible=True).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def open_offline(page, path):
    """Open a report from disk with the network off, and wait until it is drawn without asking for anything."""
    page.goto("about:blank")
    page.context.set_offline(True)
    asked = []
    page.on("request", lambda request: request.url.startswith("http") and asked.append(request.url))
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-ready]")
    assert asked == []
