"""Keeping a standard stream for ourselves, where other code in the process would use it too."""

import os


def take_over(descriptor: int, substitute: int | None = None) -> int:
    """Return a private copy of a standard stream, and point the stream itself elsewhere.

    It then leads to `substitute`, or else to the null device, also for C code and child processes.
    """
    private = os.dup(descriptor)
    os.dup2(os.open(os.devnull, os.O_RDWR) if substitute is None else substitute, descriptor)
    return private
