"""Describes all that `surface.py` does, and what 0.2.0 added. Run as a script, it prints that.

`contract-2.json` is its output for that release. A dict may gain keys later; all else must stay.
"""

import importlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import parse_qsl

import ipps
from ipps.formats import links
from tests.released import surface
from tests.released.surface import command, digest, offer, shape

HERE = Path(__file__).parent
INSTANCE, SCHEDULE, PLUGIN = (
    HERE / name for name in ("instance-2.json", "schedule-2.json", "plugin-2.py")
)
EXAMPLES = [*surface.EXAMPLES, "slotted-levers", "garden-cart"]
STEPPABLE = ["tabu", "hierarchical", "two-stage", "critical-path", "dispatching"]
LAYOUTS = (
    "json lekin ipps table long-table wide-table route-table arc-list assembly fjs or-library "
    "matrices taillard times-by-machine step-matrix flow-shop open-shop minizinc jobshoplib csv "
    "tsv xlsx"
)
RECIPES = [
    "--class 1 --seed 1 --alternatives 1",
    "--class 2 --seed 2 --max-setup 4 --families 3",
    "--class 1 --seed 3 --assemblies 2",
    "--class 1 --seed 4 --alternatives 1 --max-setup 5 --assemblies 1 --due-factor 1.5",
    "--parts 4 --operations 16 --seed 5 --alternatives 2 --max-setup 3 --families 2 "
    "--assemblies 1 --external-machines 2 --max-release 6 --due-factor 1.2",
]
WHOLE_TRACES = [
    "--seed 1 --max-iterations 3",
    "--seed 2 --inner 1:0",
    "--seed 3 --method hierarchical --objective tardiness",
    "--method dispatching",
]
LONG_TRACES = [
    "--seed 7",
    "--seed 8 --objective flow-time --tabu-length 3 --no-inner-aspiration",
    "--seed 9 --objective tardiness --start-rule edd",
    "--seed 10 --method hierarchical",
    "--method dispatching --set rule=atc --set schedule=active",
    "--method dispatching --set rule=mwkr --set machine_rule=least-work",
]
RECORD_FIELDS = "iteration value schedule solution stop_reason to_dict explanation"


def python():
    found = surface.python()
    tracing = importlib.import_module("ipps.search.tracing")
    found["search.tracing"]["Record"] = offer(tracing.Record)
    shop = ipps.read(INSTANCE)
    records = {method: next(ipps.trace(shop, method)) for method in STEPPABLE}
    found["records of trace"] = {
        method: {name: {} for name in RECORD_FIELDS.split() if hasattr(record, name)}
        for method, record in records.items()
    }
    return found


def flags():
    found = surface.flags()
    answers = {name: _complaint(name) for name in [*LAYOUTS.split(), "no-such"]}
    unknown = answers.pop("no-such").replace("no-such", "{}")
    found["layouts"] = {name: {} for name, text in answers.items() if text != unknown.format(name)}
    return found


def _complaint(layout):
    try:
        ipps.read(INSTANCE, layout=layout)
    except ipps.InputError as error:
        return str(error)
    return ""


def _lines(*words):
    return [json.loads(line) for line in command("trace", *words)[1].splitlines()]


def outputs():
    answers = {
        "solve, version 2": command("solve", INSTANCE, "--json --start-rule spt"),
        "inspect, version 2": command("inspect", INSTANCE, "--json"),
        "check, version 2": command("check", INSTANCE, SCHEDULE, "--json"),
        "convert, version 2": command("convert", INSTANCE, "-"),
        "experiment, version 2": command("experiment --json --show", HERE / "results-2.jsonl"),
    }
    found = surface.outputs() | {
        name: {"status": status, "keys": shape(json.loads(text))}
        for name, (status, text) in answers.items()
    }
    tables = json.loads(answers["experiment, version 2"][1])["tables"]
    found["experiment, version 2"]["tables"] = {table["name"]: {} for table in tables}
    for method in STEPPABLE:
        second = _lines(INSTANCE, f"--method {method} --max-iterations 1")[1]
        found[f"trace {method}"] = {key: {} for key in second}
    return found


def dashboard():
    found = surface.dashboard()
    stored = (HERE / "link-2.txt").read_text().strip().partition("?")[2]
    query = links.to_query(links.from_query(dict(parse_qsl(stored))))
    found["link keys"] |= {key: {} for key in query}
    found["link version with ways"] = query["v"]
    opened = {key: links.from_query({"example": key}).instance for key in EXAMPLES}
    found["examples"] = {key: digest(surface._written(each)) for key, each in opened.items()}
    return found


def plugins():
    """In a process of its own, for a plugin stays registered."""

    def answer(*words):
        line = [sys.executable, "-P", "-m", "ipps", *words, INSTANCE, "--plugin", PLUGIN]
        return subprocess.run(line, capture_output=True, check=True).stdout

    found = {}
    for method in ("returns-rows", "returns-schedule", "yields", "every-field"):
        result = json.loads(answer("solve", "--json", "--seed", "3", "--method", method))
        found[method] = {key: result[key] for key in ("value", "stop_reason", "iterations")}
    steps = [json.loads(line) for line in answer("trace", "--method", "every-field").splitlines()]
    return found | {"steps of every-field": steps}


def generated():
    made = {recipe: json.loads(command("generate", recipe)[1]) for recipe in RECIPES}
    return {recipe: digest(document) for recipe, document in made.items()}


def traces():
    found = {settings: _lines(INSTANCE, settings) for settings in WHOLE_TRACES}
    with tempfile.TemporaryDirectory() as folder:
        for recipe in RECIPES:
            command("generate", recipe, "-o", path := Path(folder, "instance.json"))
            for settings in LONG_TRACES:
                run = _lines(path, settings)
                found[f"{recipe}: {settings}"] = [len(run), run[-1]["value"], digest(run)]
    return found


PARTS = {
    part.__name__: part for part in (python, flags, outputs, dashboard, plugins, generated, traces)
}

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
