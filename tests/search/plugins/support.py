import pytest

from ipps.search.dispatching.rules import RULES
from ipps.search.methods import METHODS
from ipps.search.plugins import registry


def forget_plugins():
    while registry._origins:
        name, _ = registry._origins.popitem()
        METHODS.pop(name)
        RULES.pop(name, None)


@pytest.fixture(autouse=True)
def no_plugins_left():
    yield
    forget_plugins()
