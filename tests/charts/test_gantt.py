import ipps
from ipps.charts.gantt import gantt
from ipps.charts.loads import machine_loads
from ipps.model.schedule import Schedule, ScheduledOperation

CART = ipps.Instance(
    "Cart",
    [ipps.Machine("Booth", setup=2), ipps.Machine("Bench")],
    [
        ipps.Part("Lid", [ipps.Operation("Paint", {"Booth": 1}, family="white")], release=100),
        ipps.Part("Frame", [ipps.Operation("Paint", {"Booth": 3}, family="<b>")], release=100),
        ipps.Part("Cart", [ipps.Operation("Fit", {"Bench": 1})], due=5000, needs=["Lid", "Frame"]),
    ],
)
SCHEDULE = Schedule(
    [
        ScheduledOperation("Lid", "Paint", "Booth", 100, 101),
        ScheduledOperation("Frame", "Paint", "Booth", 103, 106),
        ScheduledOperation("Cart", "Fit", "Bench", 106, 107),
    ]
)


def trace(figure, name):
    return next(trace for trace in figure.to_dict()["data"] if trace.get("name") == name)


def test_a_set_up_is_hatched_before_its_operation_and_the_critical_path_runs_through_it():
    figure = gantt(CART, SCHEDULE)
    setup = trace(figure, "Set-up")
    assert (setup["base"], setup["x"], setup["y"]) == ([101], [2], [0])
    assert setup["marker"]["pattern"]["shape"] == "/"
    assert "from white to &lt;b&gt;" in setup["hovertext"][0]
    assert trace(figure, "Critical path")["x"] == [100, 101, 103, 106, 106, 107]


def test_the_axis_fits_the_bars_whatever_the_dates():
    start, end = gantt(CART, SCHEDULE).layout.xaxis.range
    assert 99 < start <= 100
    assert 107 <= end < 108


def test_loads_split_into_work_set_up_and_idle_only_where_there_are_set_ups():
    figure = machine_loads(CART, SCHEDULE)
    assert trace(figure, "Set-up")["x"] == [2, 0]
    assert trace(figure, "Idle")["x"] == [101, 106]
    plain = ipps.Instance("Plain", [ipps.Machine(m.name) for m in CART.machines], CART.parts)
    assert not {"Set-up", "Idle"} & {t.name for t in machine_loads(plain, SCHEDULE).data}


def test_every_row_has_a_name_and_room_for_it():
    instance = ipps.generate(parts=200, operations=200, machines=1, flexibility=1)
    schedule = ipps.solve(instance, "dispatching").schedule
    layout = gantt(instance, schedule, by_part=True, height=200).layout
    assert list(layout.yaxis.ticktext) == [part.name for part in instance.parts]
    assert layout.height >= 18 * 200


def test_a_large_shop_can_lead_with_its_parts_and_its_loads_are_one_bar_a_machine():
    instance = ipps.generate(parts=40, operations=400, machines=3)
    schedule = ipps.solve(instance, "dispatching").schedule
    first = trace(gantt(instance, schedule, numbered=False), "Operations")["customdata"][0]
    assert first[2:] == [schedule[0].part, schedule[0].operation]
    work = trace(machine_loads(instance, schedule), "Work")["x"]
    assert sum(work) == sum(entry.end - entry.start for entry in schedule)
    assert len(work) == 3
