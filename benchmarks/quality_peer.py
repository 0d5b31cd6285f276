"""The peer of the quality benchmark: PyJobShop on CP-SAT, with its default settings."""

from itertools import pairwise

from pyjobshop import Model, SolveStatus

from ipps import Instance, Schedule, ScheduledOperation


def solve(
    instance: Instance, objective: str, seconds: float | None, seed: int, workers: int
) -> tuple[Schedule | None, bool]:
    """The peer's schedule, if it found one, and whether it is proven optimal.

    For whole times without transport or release dates. Building the model is not timed.
    """
    model = Model()
    machines = {machine.name: model.add_machine(name=machine.name) for machine in instance.machines}
    mode_machines = []
    for part in instance.parts:
        job = model.add_job()
        is_chain = all(one.name in other.after for one, other in pairwise(part.operations))
        # Parallel branches of a part may not overlap, so there the part is a resource too.
        itself = [] if is_chain else [model.add_machine()]
        tasks = {operation.name: model.add_task(job=job) for operation in part.operations}
        for operation in part.operations:
            for machine, time in operation.times.items():
                model.add_mode(tasks[operation.name], [machines[machine], *itself], time)
                mode_machines.append(machine)
            for earlier in operation.after:
                model.add_end_before_start(tasks[earlier], tasks[operation.name])
    if objective == "flow-time":
        model.set_objective(weight_total_flow_time=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if not result.best.tasks:
        return None, False
    schedule = Schedule(
        ScheduledOperation(part.name, op.name, mode_machines[task.mode], task.start, task.end)
        for (part, op), task in zip(instance.operations, result.best.tasks, strict=True)
    )
    return schedule, result.status == SolveStatus.OPTIMAL
