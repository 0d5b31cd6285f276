"""Carry out one order, and fill in its record."""

from collections.abc import Iterable

from msgspec.structs import replace

from ipps.errors import IppsError
from ipps.model.objectives import measure
from ipps.search.plugins import registry
from ipps.search.solving import Result, solve
from ipps.search.task import Monitor
from ipps.study.execution.history import thinned
from ipps.study.execution.timing import SHORTEST_RUN, ProcessorMonitor
from ipps.study.plan.records import Order, Run
from ipps.version import __version__


def parcels_for(order: Order) -> list[registry.PluginSource]:
    """The user's code that another process needs for this order."""
    return registry.plugin_sources([order.method, order.parameters.get("rule")])


def perform(order: Order, plugin_sources: Iterable[registry.PluginSource] = ()) -> Run:
    try:
        registry.install(plugin_sources)
    except Exception as error:
        return order.failed(f"its worker could not load the plugin: {error}")
    return perform_watched(order, ProcessorMonitor())[0]


def perform_watched(order: Order, monitor: Monitor) -> tuple[Run, Result | None]:
    """Do the run on one thread. Whatever goes wrong ends up in its record."""
    from ipps.search.decoding import decode, random_solution  # Only workers need Numba.

    blank, instance = order.blank, order.instance
    try:
        start = random_solution(instance, blank.start_seed)
        result = solve(
            instance,
            order.method,
            blank.objective,
            blank.seed,
            blank.time_limit,
            max_evaluations=blank.max_evaluations,
            workers=1,
            start=start,
            monitor=monitor,
            **order.parameters,
        )
        initial = measure(instance, decode(instance, start)).value(result.objective)
    except IppsError as error:
        return order.failed(str(error)), None
    except Exception as error:
        return order.failed(f"{type(error).__name__}: {error}"), None
    run = replace(
        blank,
        version=__version__,
        initial=initial,
        value=result.value,
        lower_bound=result.lower_bound,
        evaluations=result.evaluations,
        seconds=max(round(result.seconds, 5), SHORTEST_RUN),
        stop_reason=result.stop_reason.value,
        warm_start=result.warm_start,
        history=thinned(result.history),
    )
    return run, result
