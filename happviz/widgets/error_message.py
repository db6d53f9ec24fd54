"""What a widget says when something fails."""

import logging

from happviz.runtime.in_browser import IN_BROWSER, BrowserLimitError
from happviz.scenario.errors import HappvizError


def error_message(error: Exception) -> str:
    """The text to show for an error. One that happviz did not raise on purpose is logged with its traceback too."""
    if isinstance(error, HappvizError | BrowserLimitError):
        return str(error)
    if IN_BROWSER and isinstance(error, ModuleNotFoundError):
        return (
            f"This needs {error.name}, which is not part of this page. Use happviz installed on a computer. There, "
            "happviz convert --embed-network turns a day on an imported network into one that opens here."
        )
    logging.getLogger("happviz").error("Unexpected error", exc_info=error)
    return f"Something went wrong inside happviz: {error!r}"
