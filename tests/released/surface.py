"""Describes what the importable ipps offers to programs. Run as a script, it prints that as JSON.

`contract-1.json` is its output for the release. A dict may gain keys later; all else must stay.
"""

import argparse
import contextlib
import csv
import dataclasses
import enum
import hashlib
import importlib
import inspect
import io
import json
import tempfile
from pathlib import Path
from urllib.parse import parse_qsl

import ipps
from ipps import cli
from ipps.formats import links
from ipps.search.methods import METHODS

HERE = Path(__file__).parent
INSTANCE, SCHEDULE = HERE / "instance-1.json", HERE / "schedule-1.json"
MODULES = {  # those that "Adding a method" names, with all that they defined
    "model.objectives": "Objective Measures measure gap_percent",
    "model.settings": "Spec setting Settings",
    "search.decoding": "Rows random_solution decode",
    "search.task": "StopReason Task Outcome Progress Monitor",
    "search.methods": "MethodModule Method METHODS find_method",
    "search.tracing": "Stepper ends_run make_stepper iterations inner_iterations",
}
EXAMPLES = ["bike-workshop", "gearbox", "pump-factory"]
RECIPES = [f"--class {number} --seed {seed}" for number in range(1, 8) for seed in (0, 12345)] + [
    "--seed 3",
    "--class 2 --seed 4 --external-machines 2 --due-factor 1.5",
    "--parts 3 --operations 9 --machines 4 --flexibility 2 --seed 5",
]
WHOLE_TRACES = [
    "--seed 1",
    "--seed 2 --inner 1:0",
    "--seed 3 --method hierarchical --objective tardiness",
]
LONG_TRACES = [
    ("--class 1 --seed 1", "--seed 7"),
    ("--class 2 --seed 2", "--seed 8 --objective flow-time --tabu-length 3 --no-aspiration"),
    ("--class 2 --seed 4 --external-machines 2 --due-factor 1.5", "--objective tardiness"),
    ("--class 3 --seed 3", "--seed 9 --method hierarchical"),
]


def digest(document):
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()[:16]


def command(*words):
    """The exit status and the output. Strings are split into words, and paths are not."""
    words = [x for word in words for x in (word.split() if isinstance(word, str) else [str(word)])]
    out = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = cli.main(words)
    return status, out.buffer.getvalue().decode()


def signature(function):
    parameters, required = {}, []
    for place, (name, each) in enumerate(inspect.signature(function).parameters.items()):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            parameters[each.kind.name] = {}
            continue
        parameters[name] = {} if each.kind is each.KEYWORD_ONLY else {"position": place}
        if each.default is each.empty:
            required.append(name)
        else:
            parameters[name]["default"] = repr(each.default)
    return {"parameters": parameters, "required": required}


def offer(thing):
    if not inspect.isclass(thing):
        return signature(thing) if inspect.isfunction(thing) else {}
    own = [base for base in thing.__mro__ if base.__module__.startswith("ipps.")]
    names = {name for base in own for name in vars(base) if not name.startswith("_")}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing) if field.name[0] != "_"}
    members = {name: getattr(thing, name, None) for name in names}
    found = {
        "members": {
            n: signature(m) if inspect.isroutine(m) and callable(m) else {}
            for n, m in members.items()
        },
        "is": {b.__name__: {} for b in (*own, tuple, str, ValueError) if b in thing.__mro__},
    }
    if issubclass(thing, enum.Enum):
        found["values"] = {member.name: member.value for member in thing}
    elif inspect.isfunction(thing.__init__) and not getattr(thing, "_is_protocol", False):
        found["call"] = signature(thing)
    return found


def python():
    found = {"ipps": {name: offer(getattr(ipps, name)) for name in ipps.__all__}}
    for name, names in MODULES.items():
        module = importlib.import_module(f"ipps.{name}")
        found[name] = {key: offer(getattr(module, key)) for key in names.split()}
    found["methods"] = {
        name: {key: spec.kind.__name__ for key, spec in row.load().Parameters.specs().items()}
        for name, row in METHODS.items()
    }
    return found


def flags():
    found = {}
    for name in cli.COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"ipps.cli.{name}").configure(parser)
        positional = [action for action in parser._actions if not action.option_strings]
        found[name] = {"arguments": [action.nargs for action in positional]} | {
            flag: {
                "nargs": action.nargs,
                "required": action.required,
                "choices": {str(choice): {} for choice in action.choices or ()},
            }
            | ({"default": action.default} if action.default else {})
            for action in parser._actions
            for flag in action.option_strings
        }
    return found


def shape(value):
    """The keys of a JSON value, and what kind of thing each holds."""
    if isinstance(value, dict):
        return {key: shape(each) for key, each in value.items()}
    if isinstance(value, list):
        return {"each": shape(value[0])} if value and isinstance(value[0], dict) else {}
    return "number" if type(value) in (int, float) else type(value).__name__


def outputs():
    with tempfile.TemporaryDirectory() as folder:
        broken, runs = Path(folder, "broken.csv"), Path(folder, "runs.csv")
        broken.write_text("part,operation,machine,start,end\nShaft,Cut,Saw,0,1\n")
        answers = {
            "solve": command("solve", INSTANCE, "--json"),
            "inspect": command("inspect", INSTANCE, "--json"),
            "check": command("check", INSTANCE, SCHEDULE, "--json"),
            "check, infeasible": command("check", INSTANCE, broken, "--json"),
            "convert": command("convert", INSTANCE, "-"),
            "experiment": command(
                "experiment --json --show", HERE / "results-1.jsonl", "--runs", runs
            ),
        }
        header = next(csv.reader(runs.read_text("utf-8-sig").splitlines()))
    found = {
        name: {"status": status, "keys": shape(json.loads(text))}
        for name, (status, text) in answers.items()
    }
    tables = json.loads(answers["experiment"][1])["tables"]
    found["experiment"]["tables"] = {table["name"]: {} for table in tables}
    found["experiment"]["columns of --runs"] = {name: place for place, name in enumerate(header)}
    found["bad input"] = command("solve", HERE / "missing.json")[0]
    return found


def dashboard():
    pages = Path(ipps.__file__).parent.parent / "pages"
    stored = (HERE / "link-1.txt").read_text().strip().partition("?")[2]
    queries = [stored] + [f"v=1&example={key}&method=hierarchical&seed=4" for key in EXAMPLES]
    opened = [links.from_query(dict(parse_qsl(query))) for query in queries]
    return {
        "routes": {path.stem: {} for path in pages.glob("*.py")},
        "link keys": {key: {} for each in opened for key in links.to_query(each)},
        "link version": links.to_query(opened[0])["v"],
        "examples": {
            key: digest(_written(each.instance))
            for key, each in zip(EXAMPLES, opened[1:], strict=True)
        },
    }


def _written(instance):
    with tempfile.TemporaryDirectory() as folder:
        ipps.write(instance, path := Path(folder, "instance.json"))
        return json.loads(path.read_bytes())


def generated():
    return {recipe: digest(json.loads(command("generate", recipe)[1])) for recipe in RECIPES}


def traces():
    def lines(path, settings):
        return [json.loads(line) for line in command("trace", path, settings)[1].splitlines()]

    found = {settings: lines(INSTANCE, settings) for settings in WHOLE_TRACES}
    with tempfile.TemporaryDirectory() as folder:
        for recipe, settings in LONG_TRACES:
            command("generate", recipe, "-o", path := Path(folder, "instance.json"))
            run = lines(path, settings)
            found[f"{recipe}: {settings}"] = [len(run), run[-1]["best"], digest(run)]
    return found


PARTS = {part.__name__: part for part in (python, flags, outputs, dashboard, generated, traces)}

if __name__ == "__main__":
    sections = (
        f' "{name}": {{\n'
        + ",\n".join(
            f"  {json.dumps(key)}: {json.dumps(value, sort_keys=True)}"
            for key, value in sorted(part().items())
        )
        + "\n }"
        for name, part in PARTS.items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")
