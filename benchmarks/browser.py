"""Starts the app and a headless Chromium on loopback. The browser tests use this too."""

import gzip
import os
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

FLAGS = ["--disable-background-networking", "--disable-component-update", "--enable-unsafe-swiftshader"]
FLAGS += ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]  # loopback alone


def find_chromium() -> str | None:
    """$CHROMIUM, or a Chromium or Chrome on the PATH."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """A headless browser."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)


@contextmanager
def running_app(
    *options: str, command: tuple[str, ...] = ("-m", "happviz", "app")
) -> Iterator[tuple[str, subprocess.Popen[str]]]:
    """The address that a server prints, and its process. Leaving presses Ctrl-C."""
    words = [sys.executable, *command, "--port", "0", "--no-browser", *options]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield process.stdout.readline().split()[-1], process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(20)
            finally:
                process.kill()


@contextmanager
def file_server(folder: Path) -> Iterator[tuple[str, list[Path]]]:
    """The address of a plain file server for a folder, and a list that gets each file that it sends."""
    sent: list[Path] = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
            if code == HTTPStatus.OK:
                path = Path(self.translate_path(self.path))
                sent.append(path / "index.html" if path.is_dir() else path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", sent
        finally:
            server.shutdown()


def compressed_megabytes(files: Iterable[Path]) -> float:
    """The size of some files from a server that gzips them."""
    return sum(len(gzip.compress(path.read_bytes(), 6)) for path in files) / 1e6
