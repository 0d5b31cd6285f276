import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.model.elements import Resource
from ipps.model.objectives import Objective
from ipps.replanning.bottleneck import rank
from ipps.replanning.scenario import with_another_machine, with_another_part
from ipps.search.task import Monitor

# The oven is the busiest, but its one long job cannot be shared. The two cuts wait for the jig.
SHOP = Instance(
    "Shop",
    [Machine("Oven"), Machine("Saw", travel={"Oven": 1}), Machine("Mill", setup=1)],
    [
        Part("A", [Operation("Bake", {"Oven": 7})]),
        Part("B", [Operation("Cut", {"Saw": 4}, uses={"Jig": 1})]),
        Part("C", [Operation("Cut", {"Mill": 4, "Saw": 9}, uses={"Jig": 1})]),
    ],
    resources=[Resource("Jig")],
)


def test_a_poor_first_schedule_is_no_gain_and_the_busiest_machine_buys_nothing():
    poor = ipps.decode(SHOP, ipps.Solution([1, 2, 3], ["Oven", "Saw", "Saw"]))
    ranking = rank(SHOP, poor, Objective.MAKESPAN, 60, Monitor())
    assert (ranking.unchanged, ranking.is_optimal) == (8, True)
    gains = {one.name: ranking.gain(one) for one in ranking.additions}
    assert ranking.additions[0].name == "Jig"
    assert gains == {"Jig": 1, "Oven": 0, "Saw": 0, "Mill": 0}
    assert all(map(ranking.is_proven, ranking.additions))


def test_a_twin_is_as_far_from_the_others_as_its_model():
    machines = with_another_machine(with_another_machine(SHOP, "Oven"), "Saw").machines
    assert [machine.name for machine in machines] == ["Oven", "Oven 2", "Saw", "Saw 2", "Mill"]
    assert dict(machines[3].travel) == {"Oven": 1, "Oven 2": 1}


def test_one_more_of_a_part_is_of_its_family():
    assert with_another_part(SHOP, "C", None).families[-2:] == ("C", "C")
