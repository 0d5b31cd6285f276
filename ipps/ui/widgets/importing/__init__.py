"""Open instance files, and let the user see and correct how they were read."""

from ipps.ui.widgets.importing.uploader import upload_instance

__all__ = ["upload_instance"]
