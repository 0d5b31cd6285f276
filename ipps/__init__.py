"""Integrated process planning and job shop scheduling."""

from ipps import notebook as _notebook
from ipps.api import decode, evaluate, gantt, random_solution, register, register_rule, trace
from ipps.errors import InputError, IppsError
from ipps.formats.files import read, write
from ipps.model.feasibility import check
from ipps.model.generator import generate
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.search.solving import Result, solve
from ipps.version import __version__

_notebook.install()

__all__ = [
    "InputError",
    "Instance",
    "IppsError",
    "Machine",
    "Operation",
    "Part",
    "Result",
    "Schedule",
    "ScheduledOperation",
    "Solution",
    "__version__",
    "check",
    "decode",
    "evaluate",
    "gantt",
    "generate",
    "random_solution",
    "read",
    "register",
    "register_rule",
    "solve",
    "trace",
    "write",
]
