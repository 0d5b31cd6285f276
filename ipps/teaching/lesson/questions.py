"""The question that ends each chapter. Its answer is read from the chapter's own run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ipps.model.numbers import counted, show
from ipps.model.objectives import measure
from ipps.search.records import Event, Status
from ipps.teaching import lesson as runs
from ipps.teaching import trajectories
from ipps.teaching.decoder_steps import decoder_steps
from ipps.teaching.explaining import rejected_best, stays, why
from ipps.teaching.markup import Badges, name, number, plain_text
from ipps.teaching.quiz import question as quiz

_LONG_WALK = 100  # iterations


@dataclass(frozen=True)
class Question:
    """`text` and `explanation` are HTML, and the options are plain text."""

    text: str
    options: list[str]
    answer: str
    explanation: str

    def for_a_room(self) -> quiz.Question:
        options, answer = tuple(map(quiz.Option, self.options)), self.options.index(self.answer)
        text, reason = plain_text(self.text), plain_text(self.explanation)
        return quiz.Question("Learn", text, "", options, answer, reason)


def _for_number(text: str, answer: float, wrong: Iterable[float], explanation: str) -> Question:
    options = [show(value) for value in sorted({answer, *wrong})]
    return Question(text, options, show(answer), explanation)


def plans() -> Question:
    instance = runs.lesson().outer.workspace.instance
    part = instance.parts[0]
    operation = part.operations[0]
    tried = [(rows.machines[0], runs.makespan(instance, rows)) for rows in runs.first_part_rows()]
    best = {where: min(v for machine, v in tried if machine == where) for where in operation.times}
    winner, loser = sorted(best, key=best.__getitem__)
    return Question(
        f"Which machine for the {name(part.name.lower())}'s {name(operation.name)} allows the "
        "shortest makespan?",
        list(best),
        winner,
        f"The {name(winner.lower())} takes {show(operation.times[winner])} instead of "
        f"{show(operation.times[loser])}, but it leaves the {name(loser.lower())} to the other "
        f"parts. The makespan can then be {number(best[winner])} instead of {number(best[loser])}.",
    )


def decoding() -> Question:
    start = runs.with_gap().records[0]
    instance = start.loop.instance
    steps = decoder_steps(instance, start.solution, start.schedule)
    step, gap = next((step, step.gap) for step in steps if step.gap is not None)
    entry, who = step.entry, Badges(instance).named(step.ready[0])
    return _for_number(
        f"At what time does the decoder start {who}?",
        entry.start,
        [gap, entry.end],
        f"{who} would fit the gap at time {number(gap)}, but the decoder never fills a gap. It "
        f"starts at time {number(entry.start)}, after the last operation on its machine.",
    )


def descent() -> Question:
    records, escape = runs.lesson().inner_without_memory.records, runs.lesson().inner
    stuck, best = records[trajectories.bottom(records)], escape.records[escape.best]
    changes = sum(a != b for a, b in zip(stuck.machines, best.machines, strict=True))
    return Question(
        f"Descent stops at {number(stuck.value)}. Could other machines give a shorter makespan?",
        ["Yes", "No"],
        "Yes" if best.value < stuck.value else "No",
        f"Changing the machines of {counted(changes, 'operation')} at once gives "
        f"{number(best.value)}. Descent cannot get there, because each single change is worse.",
    )


def cycling() -> Question:
    walk = runs.lesson().inner_without_memory
    settings = {**walk.workspace.parameters["tabu"], "inner_stall_limit": _LONG_WALK}
    longer = runs.trajectory(replace(walk.workspace, parameters={"tabu": settings})).records
    seen = len(longer) - len(trajectories.revisits(longer))
    return _for_number(
        f"Let the walk go on for {_LONG_WALK} more iterations. What is its best makespan then?",
        longer[-1].best,
        [runs.lesson().inner.records[-1].best, max(record.value for record in longer[-2:])],
        f"It stays at {number(longer[-1].best)}. In {len(longer) - 1} iterations the walk sees "
        f"only {seen} different solutions, so more time does not help. It needs a memory.",
    )


def tabu_list() -> Question:
    walk = runs.lesson().inner
    now = walk.records[walk.first_rejection]
    barred = now.candidate(rejected_best(now) or 0)
    return _for_number(
        f"At iteration {now.iteration}, what is the value of the move that the walk takes?",
        now.value,
        [move.value for move in now.candidates],
        f"The move with {number(barred.value)} would undo a recent one, so it is tabu. The walk "
        f"takes the best admissible move, with {number(now.value)}, although that is uphill.",
    )


def two_loops() -> Question:
    walk = runs.with_rerouting()
    now, unchanged = walk.records[walk.best], runs.with_old_machines(walk, walk.best)
    taken = now.chosen or 0
    swap = Badges(now.loop.instance).move(now.candidate(taken).entry)
    return _for_number(
        f"With the old machines, what is the least value of any swap in iteration {now.iteration}?",
        min(unchanged),
        [now.value, unchanged[taken]],
        f"With the old machines no swap gets below {number(min(unchanged))}. The swap {swap} "
        f"gives {number(unchanged[taken])} with them, and only its inner loop finds "
        f"{number(now.value)}.",
    )


def aspiration() -> Question:
    walk = runs.lesson().outer
    before, now = walk.records[walk.first_rejection - 1 : walk.first_rejection + 1]
    best = now.candidate(rejected_best(now) or 0)
    return Question(
        f"At iteration {now.iteration} a tabu swap gives {number(best.value)}, and the aspiration "
        f"level is {number(before.aspiration)}. Is that swap allowed?",
        ["Yes", "No"],
        "Yes" if best.status is Status.ASPIRATED else "No",
        f"Step on to iteration {now.iteration} to see it. {why(before, now)}",
    )


def integration() -> Question:
    walks = {"Two-stage": runs.lesson().two_stage, "Integrated": runs.lesson().outer}
    ends = {label: walk.records[walk.best] for label, walk in walks.items()}
    work = {
        label: sum(measure(end.loop.instance, end.schedule).loads.values())
        for label, end in ends.items()
    }
    less, more = sorted(work, key=work.__getitem__)
    return Question(
        "Which schedule gives the machines less work in all?",
        list(work),
        less,
        f"{less} has {number(work[less])} units of work against {number(work[more])}, and yet it "
        f"ends at {number(ends[less].value)} against {number(ends[more].value)}. Less work does "
        "not mean less waiting.",
    )


def step_page() -> Question:
    walk = runs.lesson().outer
    now = walk.records[walk.first_with(Event.UPHILL)]
    length = stays(now, len(now.tabu_list) - 1)
    last = now.iteration + length
    swap = Badges(now.loop.instance).move(now.tabu_list[-1])
    return _for_number(
        f"Iteration {now.iteration} takes {swap}. Which is the last iteration that has it tabu?",
        last,
        [now.iteration + 1, last - 1, last + 1],
        f"The tabu list says that {swap} stays for {number(length)} more iterations. So it is "
        f"tabu from iteration {now.iteration + 1} to iteration {number(last)}.",
    )


def ways() -> Question:
    before, now = runs.way_change().records[:2]
    crowded, eased = (measure(r.loop.instance, r.schedule).loads for r in (before, now))
    busiest = max(crowded, key=crowded.__getitem__)
    return Question(
        f"Which machine holds the shop up when the slot is {name(before.ways[0])}?",
        list(crowded),
        busiest,
        f"The {name(busiest.lower())} then has {number(crowded[busiest])} units of work, and only "
        f"{number(eased[busiest])} when the slot is {name(now.ways[0])}. So the slower way gives "
        f"makespan {number(now.value)} instead of {number(before.value)}.",
    )


def rules() -> Question:
    decisions = runs.rule_run().recording.records
    now = [each for each in decisions if len(each.waiting) > 1 and not each.tied][-1]
    options = [f"{one.part} {one.name}" for one in now.waiting]
    return Question(
        f"Which operation does {now.rule.label} start when the clock shows {number(now.clock)}?",
        sorted(options),
        options[now.chosen or 0],
        name(now.explanation),
    )


def critical_path() -> Question:
    frames = runs.critical_run()
    path, operations = frames.recording.records[0].path, frames.instance.operations
    off = next(index for index in range(len(operations), 0, -1) if index not in path)
    labels = {n: f"{n} {operations[n - 1][1].name}" for n in sorted([*path[:2], off])}
    badges = Badges(frames.instance)
    return Question(
        "At iteration 0, before any move, which of these operations is not worth moving?",
        list(labels.values()),
        labels[off],
        f"Before any move, the critical path is {' '.join(map(badges, path))}. Operation "
        f"{badges.named(off)} is not on that path, so moving it cannot shorten the path.",
    )


def worth(changed: Mapping[str, float]) -> Question:
    """`changed` has, for each tabu list, the percentage of moves that it changes."""
    shares = "; ".join(
        f"{name(which)}: {show(share, 0)}&nbsp;%" for which, share in changed.items()
    )
    return Question(
        "Where does the tabu list change the smallest share of the moves?",
        list(changed),
        min(changed, key=changed.__getitem__),
        f"A list can only help where it changes the move that is taken. {shares}.",
    )


def breakdown() -> Question:
    answers, (start, end) = runs.breakdowns(), map(number, runs.BREAKDOWN)
    mildest = min(answers, key=lambda machine: answers[machine].value)
    values = ", ".join(
        f"{number(answer.value)} for the {name(machine.lower())}"
        for machine, answer in answers.items()
    )
    return Question(
        f"Which machine does least harm when it is down from {start} to {end}?",
        list(answers),
        mildest,
        f"After planning again, the makespan is {values}. The {name(mildest.lower())} has idle "
        "time later on, in which its work can catch up.",
    )
