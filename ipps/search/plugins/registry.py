"""Adding a user's method or rule to the table of methods, here and in worker processes."""

import importlib.util
import inspect
import linecache
import pickle
import re
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from ipps.errors import InputError, PluginError, Problem
from ipps.search.methods import METHODS, Method
from ipps.search.user_code import blaming

_NAME = re.compile(r"[^\W\d_][\w-]{0,39}")


@dataclass(frozen=True)
class PluginFile:
    """With its text as first read, so that editing it cannot change a study half way."""

    path: Path
    content: bytes

    def install(self) -> None:
        name, file = f"ipps_plugin_{self.path.stem}", str(self.path)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = file
        if str(self.path.parent) not in sys.path:  # It may import the files beside it.
            sys.path.append(str(self.path.parent))
        before = dict(_origins)
        with blaming(f"The plugin {self.path.name}"), redirect_stdout(sys.stderr):
            text = importlib.util.decode_source(self.content)
            linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
            exec(compile(text, file, "exec"), vars(module))
        added = [name for name, origin in _origins.items() if origin is not before.get(name)]
        if not added:
            cause = "it adds no method; call ipps.register or ipps.register_rule at its top level"
            raise PluginError(Problem(self.path.name, cause))
        _origins.update(dict.fromkeys(added, self))


@dataclass(frozen=True)
class _Call:
    """A registration from Python, which has no file to load again."""

    registering: Callable[[str, Any], None]
    name: str
    function: Callable[..., Any]

    @cached_property
    def packed(self) -> "_PackedCall":
        import cloudpickle

        with blaming(f"Sending the method {self.name} to a worker process"):
            return _PackedCall(cloudpickle.dumps((self.registering, self.name, self.function)))


@dataclass(frozen=True)
class _PackedCall:
    content: bytes

    def install(self) -> None:
        registering, name, function = pickle.loads(self.content)
        registering(name, function)


PluginSource = PluginFile | _PackedCall
_origins: dict[str, PluginFile | _Call] = {}  # by method
_installed: set[PluginSource] = set()
_installing = threading.Lock()  # A Dask worker runs several orders at once.


def register(name: str, function: Callable[..., Any]) -> None:
    from ipps.search.plugins.own_method import OwnMethod

    _check(name, function, "instance", "objective", "seed")
    _forget_rule(name)
    summary = _summary(function) or "A method of your own."
    own = OwnMethod(name, function)
    METHODS[name] = Method(name, name, summary, "", takes_start=False, plugin=own)
    _origins[name] = _Call(register, name, function)


def register_rule(name: str, key: Callable[..., Any]) -> None:
    from ipps.search.dispatching.rules import RULES, own_rule
    from ipps.search.plugins.own_rule import OwnRule

    _check(name, key, "operation")
    rule = RULES[name] = own_rule(name, key, _summary(key))
    own = OwnRule(name)
    METHODS[name] = Method(
        name, name, rule.summary, "", steppable=True, takes_start=False, plugin=own
    )
    _origins[name] = _Call(register_rule, name, key)


def load_file(path: str | Path) -> None:
    """Run a file that registers methods. Only the command line may name one."""
    if Path(path).suffix == ".ipynb":
        raise InputError(Problem(str(path), "this is a notebook; save its code as a .py file"))
    PluginFile(Path(path).resolve(), Path(path).read_bytes()).install()


def plugin_sources(names: Iterable[object]) -> list[PluginSource]:
    """What a worker must install to know those of the names that are a user's."""
    origins = [_origins[name] for name in names if isinstance(name, str) and name in _origins]
    return [origin.packed if isinstance(origin, _Call) else origin for origin in origins]


def install(sent: Iterable[PluginSource]) -> None:
    with _installing:
        for source in sent:
            if source not in _installed:
                source.install()
                _installed.add(source)


def _check(name: str, function: Callable[..., Any], *parameters: str) -> None:
    from ipps.search.dispatching.rules import BUILT_IN

    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        cause = "a method's name is a letter and then up to 39 letters, digits, - or _"
        raise InputError(f"{cause}, which {name!r:.60} is not")
    if name in BUILT_IN or (name in METHODS and not METHODS[name].plugin):
        raise InputError(f"ipps has a method or rule named {name} already; choose another name")
    try:
        inspect.signature(function).bind(*parameters)
    except TypeError:
        cause = f"{name} must be a function that takes ({', '.join(parameters)})"
        raise InputError(cause) from None
    except ValueError:
        pass  # A compiled function need not say what it takes.


def _forget_rule(name: str) -> None:
    from ipps.search.dispatching.rules import RULES

    RULES.pop(name, None)


def _summary(function: Callable[..., Any]) -> str:
    text = inspect.getdoc(function) if inspect.isfunction(function) else None
    return (text or "").partition("\n")[0]
