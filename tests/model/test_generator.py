import pytest

import ipps

# Parts, TOR, MNAM, and the fewest and most operations of a part.
PAPER = {
    1: (5, 20, 3, 4, 4),
    2: (8, 20, 3, 1, 5),
    3: (10, 40, 3, 1, 4),
    4: (16, 40, 3, 1, 5),
    5: (20, 60, 6, 2, 5),
    6: (32, 80, 3, 2, 5),
    7: (50, 100, 6, 1, 5),
}


@pytest.mark.parametrize("number", PAPER)
def test_each_class_has_the_papers_shape(number):
    parts, tor, mnam, fewest, most = PAPER[number]
    for seed in range(5):
        instance = ipps.generate(number, seed=seed)
        assert (len(instance.parts), instance.tor, instance.mnam) == (parts, tor, mnam)
        assert [machine.external for machine in instance.machines] == [False] * 6
        assert all(fewest <= len(part.operations) <= most for part in instance.parts)
        assert {t for _, op in instance.operations for t in op.times.values()} <= set(range(1, 11))


def test_a_seed_names_one_instance():
    assert ipps.generate(2, seed=7) == ipps.generate(2, seed=7)
    assert ipps.generate(2, seed=7).parts != ipps.generate(2, seed=8).parts


@pytest.mark.parametrize(("density", "arcs"), [(0, 0), (1, 5 * 6)])
def test_the_density_sets_the_share_of_arcs(density, arcs):
    assert sum(len(op.after) for _, op in ipps.generate(1, density=density).operations) == arcs


def test_custom_settings_add_transport_and_dates():
    instance = ipps.generate(external_machines=2, min_transport=3, max_release=9, due_factor=2)
    assert [m.transport >= 3 for m in instance.machines] == [False] * 4 + [True] * 2
    assert all(part.release <= 9 and part.due > part.release for part in instance.parts)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"parts": 30}, "30 parts of at least 1 .* TOR is 20"),
        ({"flexibility": 9}, r"Flexibility \(MNAM\) is 9, but Machines is only 6"),
        ({"paper_class": 8}, "not one of the classes"),
    ],
)
def test_impossible_settings_say_which_numbers_conflict(settings, message):
    with pytest.raises(ipps.InputError, match=message):
        ipps.generate(**settings)
