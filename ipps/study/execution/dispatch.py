"""Hand a study's runs to workers, and yield each record as it comes back."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing

from ipps.search.methods import find_method
from ipps.study.execution.pools import Workers
from ipps.study.plan.protocol import Study
from ipps.study.plan.records import Key, Run

_POLL_SECONDS = 0.05


def still_valid(study: Study, earlier: Iterable[Run]) -> list[Run]:
    """The finished runs, less any that a coarse clock timed at 0 s and those paired with them."""
    finished = [run for run in earlier if run.error is None]
    untimed = {run.key for run in finished if run.seconds == 0}
    return [run for run in finished if not untimed & {run.key, study.pacesetter(run.key)}]


def run_study(
    study: Study,
    workers: Workers,
    earlier: Iterable[Run] = (),
    stopped: Callable[[], bool] = lambda: False,
) -> Generator[Run, None, None]:
    """Do every run that is not finished among `earlier`, then close the workers.

    A run that is cut short by `stopped` is dropped, because its value would mislead.
    """
    known = {run.key: run for run in still_valid(study, earlier)}
    todo = deque(key for key in study.places() if key not in known)
    followers: dict[Key, list[Key]] = {}  # by the run whose time or evaluations they wait for
    under_way: set[Future[Run]] = set()
    with closing(workers):
        for name in dict.fromkeys(key.entrant for key in todo):
            find_method(study.entrant_named[name].method)  # A stored study may name a plugin's.
        while (todo or under_way) and not stopped():
            while todo and len(under_way) < 2 * workers.count:
                key = todo.popleft()
                pacesetter = study.pacesetter(key)
                if pacesetter is None:
                    under_way.add(workers.submit(study.order(key)))
                elif pacesetter not in known:
                    followers.setdefault(pacesetter, []).append(key)
                elif known[pacesetter].error is None:
                    under_way.add(workers.submit(study.order(key, known[pacesetter])))
                else:
                    cause = f"its budget comes from a run of {pacesetter.entrant}, which failed"
                    yield study.order(key).failed(cause)
            ended, under_way = wait(under_way, _POLL_SECONDS, FIRST_COMPLETED)
            for future in ended:
                run = future.result()
                known[run.key] = run
                todo.extendleft(followers.pop(run.key, ()))
                yield run
