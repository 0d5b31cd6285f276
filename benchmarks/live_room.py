"""A lecture hall in one live room, on loopback, while an experiment runs on the same server.

python -m benchmarks.live_room [--students 300] [--questions 20]

Students speak the room's protocol, since so many browsers would need many computers. Each first
fetches the student's page with all its files. The lecturer steps a run, and asks in turn for its
next move and for a question from the bank. All students vote within the same second.
"""

import argparse
import asyncio
import csv
import io
import json
import random
import secrets
import statistics
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright
from websockets.asyncio.client import ClientConnection, connect

import ipps
from benchmarks.browsing import Server, launch, serving
from benchmarks.classroom import Visitor, connect_to, megabytes, start_experiment

_JOINING_SECONDS = 10
_PATIENCE = 60


class Peer:
    """One end of a room's socket, with the parts that it has been sent."""

    def __init__(self, socket: ClientConnection) -> None:
        self._socket, self._sent = socket, 0
        self.parts: dict[str, Any] = {}

    async def send(self, **message: object) -> int:
        self._sent += 1
        await self._socket.send(json.dumps(message | {"number": self._sent}))
        return self._sent

    async def until(self, condition: Callable[[dict[str, Any]], object]) -> float:
        """Returns the time at which it held."""
        async with asyncio.timeout(_PATIENCE):
            while not condition(self.parts):
                self.parts |= json.loads(await self._socket.recv())
        return time.perf_counter()


async def _peer(stack: AsyncExitStack, server: Server, role: str, **greeting: object) -> Peer:
    address = f"{server.url.replace('http', 'ws', 1)}/room/socket/{role}"
    # No pings: a socket that is not read between two questions would miss their answers.
    opening = connect(address, proxy=None, max_size=None, max_queue=None, ping_interval=None)
    peer = Peer(await stack.enter_async_context(opening))
    await peer.send(**greeting)
    return peer


def _page_files(server: Server) -> dict[str, int]:
    """What a browser loads for the student's page: each path, with its size before compression."""
    with sync_playwright() as playwright:
        page, responses = launch(playwright).new_page(), []
        page.on("response", lambda response: responses.append(response))
        page.goto(f"{server.url}/room/", wait_until="networkidle")
        return {urlsplit(response.url).path: len(response.body()) for response in responses}


async def _fetch(server: Server, path: str) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", urlsplit(server.url).port)
    headers = "Host: localhost\r\nAccept-Encoding: gzip\r\nConnection: close"
    writer.write(f"GET {path} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
    answer = await reader.read()
    writer.close()
    if not answer.startswith(b"HTTP/1.1 200"):
        raise RuntimeError(f"{path} was not served")


async def _join(stack: AsyncExitStack, server: Server, code: str, paths: list[str]) -> Peer:
    await asyncio.sleep(random.uniform(0, _JOINING_SECONDS))
    for path in paths:
        await _fetch(server, path)
    student = await _peer(stack, server, "student", code=code, device=secrets.token_hex(16))
    await student.until(lambda parts: parts.get("who"))
    return student


async def _vote(student: Peer, at: float, option: int) -> float:
    await asyncio.sleep(at - time.perf_counter())
    began = time.perf_counter()
    number = await student.send(vote=[student.parts["ballot"], option])
    return await student.until(lambda p: p["heard"] == number and p["vote"] == option) - began


async def _question(
    lecturer: Peer, students: list[Peer], where: dict[str, Any], question: str
) -> tuple[list[int], list[float], float]:
    """The votes, how long each took to be confirmed, and the time from Reveal to the last phone."""
    await lecturer.send(
        do="ask", turn=lecturer.parts["turn"], fields={"question": question}, **where
    )
    await asyncio.gather(*(one.until(lambda parts: parts["ballot"]) for one in students))
    votes, now = [random.randrange(2) for _ in students], time.perf_counter()
    casting = (_vote(s, now + random.random(), v) for s, v in zip(students, votes, strict=True))
    times = await asyncio.gather(*casting)
    await lecturer.until(lambda parts: f">{len(students)} answered" in parts["counts"])
    began, turn = time.perf_counter(), lecturer.parts["turn"]
    await lecturer.send(do="reveal", turn=turn, **where)
    seen = await asyncio.gather(
        *(s.until(lambda p: "data-verdict" in p["above"]) for s in students)
    )
    await lecturer.until(lambda parts: parts["turn"] > turn)
    await lecturer.send(do="put-away", turn=turn + 1, **where)
    await lecturer.until(lambda parts: parts["turn"] > turn + 1)
    return votes, times, max(seen) - began


def _miscounted(answers: str, students: list[Peer], cast: list[list[int]]) -> int:
    """How many cells of the lecturer's CSV file differ from the votes that were cast."""
    rows = {row[0]: row[3:] for row in list(csv.reader(io.StringIO(answers)))[1:]}
    wrong = abs(len(rows) - len(students))
    for student, votes in zip(students, zip(*cast, strict=True), strict=True):
        row = rows[student.parts["who"].split("<bdi>")[1].split("<")[0]]
        wrong += sum(cell != "AB"[vote] for cell, vote in zip(row, votes, strict=True))
    return wrong


async def _lecture(server: Server, count: int, questions: int, paths: list[str]) -> None:
    async with AsyncExitStack() as stack:
        experiment = await start_experiment(await stack.enter_async_context(connect_to(server)))
        dashboard = Visitor(await stack.enter_async_context(connect_to(server)), "step")
        await dashboard.act()

        is_over = asyncio.Event()

        async def watch_experiment() -> bool:
            while not is_over.is_set():
                await asyncio.sleep(2)
                await experiment.act()  # as its page does by itself
            return "experiments_stop" in experiment.buttons

        watching = asyncio.create_task(watch_experiment())
        await asyncio.sleep(15)  # Its workers have then started, and count before as after.
        memory = [megabytes(server)]
        hello = {"secret": secrets.token_hex(16), "page": server.url, "opens": True}
        lecturer = await _peer(stack, server, "lecturer", **hello)
        began = await lecturer.until(lambda parts: parts.get("copy"))
        code = lecturer.parts["copy"]["code"]
        students = await asyncio.gather(*(_join(stack, server, code, paths) for _ in range(count)))
        joining = time.perf_counter() - began
        results = []
        for number in range(questions):
            place = [dashboard.answer["run"], "run", number // 2 % 10, False]
            where = {"screen": dashboard.screen, "place": place}
            results.append(
                await _question(lecturer, students, where, ["move", "bank:"][number % 2])
            )
            memory.append(megabytes(server))
        is_over.set()
        was_running = await watching

    cast, times, reveals = zip(*results, strict=True)
    receipts = [seconds for taken in times for seconds in taken]
    wrong = _miscounted(lecturer.parts["copy"]["files"]["answers"], students, list(cast))
    print(
        f"{count} students joined in {joining:.1f} s, arriving over {_JOINING_SECONDS} (target 20)"
    )
    print(f"{len(receipts):,} votes, {wrong} lost or doubled")
    for label, taken in (("Vote to receipt", receipts), ("Reveal to the last phone", reveals)):
        median, high = (
            statistics.median(taken),
            statistics.quantiles(taken, n=20, method="inclusive")[-1],
        )
        print(f"{label}: median {median:.3f} s, 95th percentile {high:.3f} s (target 0.3)")
    print(f"The server grew by {max(memory) - memory[0]:.0f} MB (target 200)")
    if not was_running or "Traceback" in server.log.read_text():
        raise SystemExit("Not valid: the experiment had ended, or the server logged a traceback.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--questions", type=int, default=20)
    arguments = parser.parse_args()
    ipps.solve(ipps.generate(1), max_iterations=0)  # Compile first.
    with serving() as server:
        files = _page_files(server)
        size = sum(files.values()) / 1000
        print(f"The student's page: {len(files)} requests, {size:.0f} kB uncompressed (target 150)")
        asyncio.run(_lecture(server, arguments.students, max(2, arguments.questions), list(files)))


if __name__ == "__main__":
    main()
