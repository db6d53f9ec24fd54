"""What a widget says when something fails."""

import logging

from happviz.scenario.errors import HappvizError


def error_message(error: Exception) -> str:
    """The text to show for an error. One that happviz did not raise on purpose is logged with its traceback too."""
    if isinstance(error, HappvizError):
        return str(error)
    logging.getLogger("happviz").error("Unexpected error", exc_info=error)
    return f"Something went wrong inside happviz: {error!r}"
