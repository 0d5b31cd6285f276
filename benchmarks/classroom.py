"""A room full of students on one server, on loopback, while the lecturer runs an experiment.

python -m benchmarks.classroom [--visitors 100] [--seconds 120]

Visitors speak Streamlit's own protocol, since a hundred browsers would need many computers. At
every step each asks for what its window of frames lacks, and for the start of the next chosen inner
loop. A real player gathers these into fewer requests. Each steps at a moment of their own. A third
of the visitors watch the first example, and the others each have a generated instance of 20 or 40
operations.
"""

import argparse
import asyncio
import json
import random
import statistics
import time
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import psutil
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

import ipps
from benchmarks.browsing import Server, serving
from ipps.formats import links
from ipps.formats.workspace import Workspace
from ipps.teaching.frames.keys import RUN, Key

_PAUSE = 3
_WINDOW, _INNER_FRAMES = 60, 3  # as in the player, for instances of this size


class Visitor:
    def __init__(self, socket: ClientConnection, page: str, query: str = "") -> None:
        self._socket, self._page, self._query = socket, page, query
        self.buttons: dict[str, str] = {}  # the ids of the enabled ones, by key
        self.choices: dict[str, tuple[str, list[str]]] = {}
        self.answer: dict[str, Any] = {}  # the latest that the player was sent
        self.screen = self._player = self._fragment = self._page_hash = ""
        self.errors: list[str] = []

    async def act(
        self,
        click: str = "",
        choose: tuple[str, int] | None = None,
        ask: object = None,
        switch_on: str = "",
    ) -> None:
        """Load the page, click, choose an option or ask for frames, and take in the answer."""
        message = BackMsg()
        request = message.rerun_script
        request.page_name, request.query_string = self._page, self._query
        request.page_script_hash = self._page_hash
        if click:
            request.widget_states.widgets.add(id=self.buttons[click], trigger_value=True)
        if switch_on:
            request.widget_states.widgets.add(id=self.buttons[switch_on], bool_value=True)
        if choose:
            widget, options = self.choices[choose[0]]
            state = request.widget_states.widgets.add(id=widget)
            state.string_array_value.data.append(options[choose[1]])
        if ask:
            request.fragment_id = self._fragment
            request.widget_states.widgets.add(
                id=f"$$STREAMLIT_INTERNAL_KEY_{self._player}__events",
                json_trigger_value=json.dumps([{"event": "ask", "value": ask}]),
            )
        self.buttons, self.answer = {}, {}
        await self._socket.send(message.SerializeToString())
        while True:
            answer = ForwardMsg.FromString(await self._socket.recv(decode=False))
            self._read(answer)
            finished = answer.WhichOneof("type") == "script_finished"
            if finished and answer.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return

    def _read(self, answer: ForwardMsg) -> None:
        self._page_hash = answer.navigation.page_script_hash or self._page_hash
        element = answer.delta.new_element
        kind = element.WhichOneof("type")
        if kind == "button" and not element.button.disabled:
            self.buttons[element.button.id.rpartition("-")[2]] = element.button.id
        elif kind == "checkbox":
            self.buttons[element.checkbox.id.rpartition("-")[2]] = element.checkbox.id
        elif kind == "button_group":
            group = element.button_group
            options = [option.content for option in group.options]
            self.choices[group.id.rpartition("-")[2]] = group.id, options
        elif kind == "bidi_component" and element.bidi_component.id.endswith("-player"):
            self._player, self._fragment = element.bidi_component.id, answer.delta.fragment_id
            self.answer = json.loads(json.loads(element.bidi_component.json)["json"])
        elif kind == "bidi_component" and element.bidi_component.id.endswith("-room_bar"):
            self.screen = json.loads(element.bidi_component.json)["screen"]
        elif kind == "exception" or (kind == "alert" and element.alert.format == Alert.ERROR):
            self.errors.append(element.alert.body or element.exception.message)


def connect_to(server: Server) -> connect:
    address = server.url.replace("http", "ws", 1) + "/_stcore/stream"
    return connect(address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None)


async def _student(server: Server, number: int, seconds: float) -> tuple[list[float], list[str]]:
    query = {}
    if number % 3:
        query = links.to_query(Workspace(ipps.generate(2 * (number % 3) - 1, seed=number))) or {}
    phase = random.Random(number).uniform(0, _PAUSE)
    await asyncio.sleep(phase)
    async with connect_to(server) as socket:
        visitor = Visitor(socket, "step", urlencode(query))
        times: list[float] = []
        await visitor.act()
        run, held, track = (visitor.answer[name] for name in ("run", "items", "tracks"))
        # Pages that open together are ready together, which must not put their steps in unison.
        track, place, now = track[RUN], 0, time.perf_counter()
        began = now + (phase - now) % _PAUSE
        for step in range(1, int(seconds / _PAUSE) + 1):
            await asyncio.sleep(began + step * _PAUSE - time.perf_counter())
            place += 1
            if track["ended"] and place >= track["known"]:  # Start again, as if never there.
                place, held = 0, {}
            need, *want = (str(key) for key in _wished(place, track, held))
            request = {"run": run, "at": [RUN, place], "known": {RUN: track["known"]}}
            request["want"] = [key for key in want if key not in held]
            started = time.perf_counter()
            while True:
                await visitor.act(ask=request | {"need": [need] * (need not in held)})
                if "header" in visitor.answer or "halted" in visitor.answer["status"]:
                    visitor.errors.append(f"visitor {number} was refused at step {place}")
                    return times, visitor.errors
                held |= visitor.answer["items"]
                track = visitor.answer["tracks"].get(RUN, track)
                if need in held:
                    break
            times.append(time.perf_counter() - started)
            if held[need]["iteration"] != place:
                visitor.errors.append(f"visitor {number} got the wrong frame at step {place}")
        return times, visitor.errors


def _wished(place: int, track: dict[str, Any], held: dict[str, Any]) -> list[Key]:
    """The frame at `place`, the start of the next chosen inner loop, and the window."""
    last = min(place + _WINDOW, track["known"] - 1) if track["ended"] else place + _WINDOW
    now, *window = (Key("frame", RUN, at) for at in range(place, last + 1))
    loop = (held.get(str(Key("frame", RUN, place + 1))) or {}).get("into")
    return [now, *(Key("frame", loop, at) for at in range(_INNER_FRAMES) if loop), *window]


def megabytes(server: Server) -> float:
    """Resident memory of the server and its workers. Shared libraries count once for each."""
    root, total = psutil.Process(server.pid), 0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 1e6


async def start_experiment(socket: ClientConnection) -> Visitor:
    lecturer = Visitor(socket, "experiments")
    await lecturer.act()
    await lecturer.act(switch_on="experiments_settings")
    await lecturer.act(choose=("experiments_preset", 1))  # the paper's full protocol
    await lecturer.act("experiments_run")
    return lecturer


async def _lecture(server: Server, visitors: int, seconds: float) -> None:
    async with connect_to(server) as socket:
        lecturer = await start_experiment(socket)
        room = asyncio.gather(*(_student(server, n, seconds) for n in range(visitors)))
        memory = 0.0
        while not room.done():
            await asyncio.wait([room], timeout=2)
            await lecturer.act()  # as the page does by itself, to show the results so far
            memory = max(memory, megabytes(server))
        running = "experiments_stop" in lecturer.buttons

    times = [seconds for taken, _ in room.result() for seconds in taken]
    errors = lecturer.errors + [error for _, found in room.result() for error in found]
    errors += ["a traceback in the server's log"] * ("Traceback" in server.log.read_text())
    errors += ["the experiment was not running at the end"] * (not running)
    median, high = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    print(
        f"{visitors} visitors, {len(times):,} requests, {len(errors)} errors", *errors[:5], sep="\n"
    )
    print(
        f"Median {median:.3f} s, 95th percentile {high:.2f} s (target 1), most {max(times):.2f} s"
    )
    print(f"Peak memory {memory:,.0f} MB (target 1,500)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--visitors", type=int, default=100, choices=range(1, 101), metavar="1..100"
    )
    parser.add_argument("--seconds", type=int, default=120, choices=range(6, 601), metavar="6..600")
    arguments = parser.parse_args()
    ipps.solve(ipps.generate(1), max_iterations=0)  # Compile first.
    with serving() as server:
        asyncio.run(_lecture(server, arguments.visitors, arguments.seconds))


if __name__ == "__main__":
    main()
