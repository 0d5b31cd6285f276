from itertools import permutations, product

from hypothesis import given

from ipps import Operation, Part
from ipps.model.counting import MOST_COUNTED, Count, count_plans, count_routes
from tests.support import instances


@given(instances(max_parts=1, max_operations=6))
def test_counts_agree_with_listing_everything(instance):
    [part] = instance.parts
    plans = sum(
        all(order.index(name) < order.index(op.name) for op in part.operations for name in op.after)
        for order in permutations(op.name for op in part.operations)
    )
    assert count_plans(part) == Count(plans)
    assert 1 <= count_plans(part, effort=3).value <= plans
    assert count_routes(part) == Count(len(list(product(*(op.times for op in part.operations)))))


def test_a_huge_count_is_capped_and_says_so():
    part = Part("P", [Operation(f"O{number}", {"A": 1, "B": 1}) for number in range(200)])
    assert str(count_plans(part)) == str(count_routes(part)) == f"at least {MOST_COUNTED:,}"
