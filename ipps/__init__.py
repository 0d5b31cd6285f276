"""Integrated process planning and job shop scheduling."""

from ipps import notebook as _notebook
from ipps.api import (
    decode,
    evaluate,
    gantt,
    random_solution,
    register,
    register_rule,
    replan,
    trace,
)
from ipps.errors import InputError, IppsError
from ipps.formats.files import read, write
from ipps.model.feasibility import check
from ipps.model.generator import generate
from ipps.model.instance import Clock, Cycle, Instance, Machine, Operation, Part, Resource
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.search.solving import Result, solve
from ipps.version import __version__

_notebook.install()

__all__ = [
    "Clock",
    "Cycle",
    "InputError",
    "Instance",
    "IppsError",
    "Machine",
    "Operation",
    "Part",
    "Resource",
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
    "replan",
    "solve",
    "trace",
    "write",
]
