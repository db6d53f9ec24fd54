"""Settings of the whole process, which only a server that owns its process may change, and its one helper thread."""

import gc
import mimetypes
import sys
import threading
import webbrowser
from contextlib import suppress

_OPEN_FILES = 8192
_FILE_TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_SWITCH_SECONDS = 0.001
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def register_file_types() -> None:
    """Some Windows registries call .js plain text, and a page whose scripts are served so stays blank."""
    for suffix, kind in _FILE_TYPES.items():
        mimetypes.add_type(kind, suffix)


def allow_many_open_files() -> None:
    """Raise the limit as far as the system allows. The 256 of macOS are too few for a class."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def switch_threads_sooner() -> None:
    """Have one visitor's solve hand the interpreter over to the others' edits after 1 ms, not Python's usual 5."""
    sys.setswitchinterval(_SWITCH_SECONDS)


def collect_garbage_less_often() -> None:
    """Look for reference cycles after 50,000 new objects, not 700. Visitors' searches make many, and no cycles."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def open_in_browser(address: str) -> None:
    """Open a page without waiting, since some browsers do not return until they are closed."""
    threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
