from itertools import combinations

import networkx as nx
from hypothesis import given, settings

import ipps
from ipps.charts.network import networks
from ipps.charts.network_layout import lay_out
from ipps.model.schedule import Schedule, ScheduledOperation
from tests.support import extended_instances


@settings(max_examples=60, derandomize=True, deadline=None)
@given(extended_instances())
def test_a_drawing_has_the_networks_order_and_each_operation_in_just_its_ways(instance):
    for part in instance.parts:
        layout = lay_out(part)
        drawn = nx.DiGraph((line[0], line[-1]) for line, _ in layout.arcs)
        drawn.add_nodes_from(layout.places.values())
        given = nx.DiGraph((name, op.name) for op in part.operations for name in op.after)
        given.add_nodes_from(layout.places)
        assert all(tail[0] < head[0] for tail, head in drawn.edges)
        for operation in part.operations:
            x, y = place = layout.places[operation.name]
            later = nx.descendants(drawn, place)
            assert {name for name, at in layout.places.items() if at in later} == nx.descendants(
                given, operation.name
            )
            assert set(operation.when.items()) == {
                way
                for way, (left, top, right, bottom) in layout.bands.items()
                if left < x < right and top < y < bottom
            }
        for (x, y), (other_x, other_y) in combinations(layout.places.values(), 2):
            assert abs(x - other_x) > 0.99 or abs(y - other_y) >= 74
    assert networks(instance).layout.height > 0


def test_the_way_not_taken_is_faint_and_the_assembly_is_drawn():
    ways = [ipps.Operation(name, {"M": 1}, when={"slot": name}) for name in ("mill", "broach")]
    box = ipps.Part("Box", [ipps.Operation("Fit", {"M": 1})], needs=["Shaft"])
    instance = ipps.Instance("Gearbox", [ipps.Machine("M")], [ipps.Part("Shaft", ways), box])
    steps = ("Shaft", "broach", "M", 0, 1), ("Box", "Fit", "M", 1, 2)
    figure = networks(instance, Schedule(ScheduledOperation(*step) for step in steps))
    named = {trace.name: trace for trace in figure.data}
    assert list(named["Skipped"].text) == ["<b>1</b>"]
    assert len(named["Goes into"].x) == 3
    assert any(" ✓ broach" in (trace.text or ()) for trace in figure.data)
    assert "Skipped" not in {trace.name for trace in networks(instance).data}
