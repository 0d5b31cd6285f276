"""The lecturer's connection: it steers the room, and keeps the tab's copy of the results."""

import asyncio
import logging
import secrets
import time
from contextlib import suppress
from typing import Annotated, Any

import msgspec

from ipps.errors import IppsError
from ipps.formats import examples
from ipps.model.objectives import Objective
from ipps.room import addresses, contest, record, results
from ipps.room.addresses import Listening
from ipps.room.following import Place, step_of
from ipps.room.limits import Refused
from ipps.room.next_move import move_poll, next_choice
from ipps.room.poll import Poll, Stage
from ipps.room.registry import Registry, code_for
from ipps.room.room import AskedMove, Room
from ipps.room.screen import Page, page_on
from ipps.room.web import boards, controls
from ipps.room.web.channel import Channel, until_one_ends
from ipps.room.web.controls import Console
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.quiz.bank import KINDS, Bank
from ipps.teaching.recording import NotYet

_TICK = 0.1  # seconds between two looks at the room
_COPY_PAUSE = 0.5  # seconds between two copies, while only votes come in
_FAILED = "That did not work, which is a bug in ipps. The terminal has the details."


class Hello(msgspec.Struct):
    """`page` is the dashboard's address. With `opens`, a room that is not open is opened."""

    secret: Annotated[str, msgspec.Meta(pattern="^[0-9a-f]{32}$")]
    page: str
    opens: bool = False
    record: str = ""
    address: str = ""
    panel: str = "join"


class Command(msgspec.Struct):
    """`turn` is the room's turn when the button was drawn. `fields` are the inputs beside it."""

    number: int
    screen: str = ""
    place: Place | None = None
    do: str = ""
    value: str = ""
    turn: int = 0
    fields: dict[str, str] = {}


_HELLO, _COMMAND = msgspec.json.Decoder(Hello), msgspec.json.Decoder(Command)


async def serve(channel: Channel, registry: Registry, listening: Listening) -> None:
    hello = await channel.first(_HELLO)
    offered = addresses.offered(addresses.typed(hello.page), listening)
    address = addresses.typed(hello.address) if hello.address else offered[0]
    code = await asyncio.to_thread(code_for, hello.secret)
    room = registry.of_lecturer(code, hello.secret)
    if not room and hello.opens:
        so_far = await asyncio.to_thread(_reopened, hello.record) if hello.record else None
        room = registry.open(code, hello.secret, so_far or record.Record())
        hello.panel = "" if room.is_busy else "join"
    if not room:
        await channel.send({"ended": True})
        return
    room.lecturers += 1
    try:
        console = Console(offered, address, listening, hello.panel)
        await _Lecturer(channel, room, console).run()
    finally:
        room.lecturers -= 1


class _Lecturer:
    def __init__(self, channel: Channel, room: Room, console: Console) -> None:
        self._channel, self._room, self._console = channel, room, console
        self._latest = Command(0)
        self._commands = asyncio.Queue[Command](maxsize=20)
        self._has_news = asyncio.Event()
        self._followed: tuple[Page | None, Place | None] = None, None
        self._copy: dict[str, Any] = {}
        self._copied, self._next_copy = (-1, -1), 0.0

    async def run(self) -> None:
        await until_one_ends(self._listen(), self._obey(), self._follow(), self._tell())

    async def _listen(self) -> None:
        while True:
            self._latest = command = await self._channel.receive(_COMMAND)
            if command.do and not self._commands.full():
                self._commands.put_nowait(command)
            self._has_news.set()

    async def _tell(self) -> None:
        room = self._room
        while True:
            self._has_news.clear()
            room.keep_time()
            has_ended = room.has_ended
            await self._channel.send(
                controls.parts(room, self._console)
                | {"heard": self._latest.number, "copy": self._current_copy(), "ended": has_ended}
                | {"move": self._revealed_move()}
            )
            if has_ended:
                return
            timer = asyncio.get_running_loop().call_later(_TICK, self._has_news.set)
            await self._has_news.wait()
            timer.cancel()

    def _current_copy(self) -> dict[str, Any]:
        room, began = self._room, time.monotonic()
        turn, revision = self._copied
        if room.turn != turn or (room.revision != revision and began >= self._next_copy):
            self._copy = {
                "code": room.code,
                "record": record.to_text(room.record),
                "results": boards.results(room.record),
                "files": {
                    "answers": results.answers_csv(room.record).decode(),
                    "questions": results.questions_csv(room.record).decode(),
                },
            }
            self._copied = room.turn, room.revision
            self._next_copy = began + max(_COPY_PAUSE, 20 * (time.monotonic() - began))
        return self._copy

    def _revealed_move(self) -> dict[str, Any] | None:
        """For the player, which then makes the move."""
        poll, move = self._room.poll, self._room.move
        if not (poll and move and move.poll is poll and poll.stage is Stage.REVEALED):
            return None
        return {"poll": poll.token, "from": move.place, "to": move.to}

    async def _follow(self) -> None:
        while True:
            await self._look_at_screen(self._latest)
            await asyncio.sleep(_TICK)

    async def _look_at_screen(self, command: Command) -> None:
        page = page_on(command.screen)
        if not page or (page, command.place) == self._followed:
            return
        self._followed = page, command.place
        step = await asyncio.to_thread(step_of, page, command.place)
        self._console.page = page
        if self._followed == (page, command.place) and step != self._room.step:
            self._room.step = step
            self._room.changed()

    async def _obey(self) -> None:
        while True:
            command, console = await self._commands.get(), self._console
            console.notice = ""
            try:
                if not self._arrange(command) and command.turn == self._room.turn:
                    await self._steer(command)
                    self._room.next_turn()
            except (Refused, IppsError) as error:
                console.notice = str(error)
            except Exception:
                logging.getLogger("ipps").exception("A room's command failed")
                console.notice = _FAILED
            console.waiting_for = ""
            self._has_news.set()

    def _arrange(self, command: Command) -> bool:
        """The commands that do not depend on the turn. Says whether this was one."""
        room, console = self._room, self._console
        match command.do:
            case "panel":
                console.panel = command.value
            case "address":
                console.address = addresses.typed(command.fields.get(command.value, ""))
            case "follow":
                room.follows = command.value == "on"
            case "names":
                room.record.asks_names = command.value == "on"
            case "remove-name":
                for student in room.students.all:
                    if student.nickname == command.value:
                        student.name, student.name_removed = "", True
            case "winner":
                console.winner = command.value
            case "end":
                room.end()
            case _:
                return False
        room.changed()
        return True

    async def _steer(self, command: Command) -> None:
        room, poll, running = self._room, self._room.poll, self._room.contest
        match command.do:
            case "ask":
                room.ask(await self._new_poll(command))
            case "show-votes" if poll:
                poll.show_votes()
            case "ask-again" if poll:
                poll.ask_again()
            case "reveal" if poll:
                poll.stage = Stage.REVEALED
            case "contest":
                await self._start_contest(command.fields)
            case "longer" if running:
                running.ends_at += 60
            case "stop" if running:
                running.is_over = True
            case "put-away":
                room.put_away()
        self._console.panel = self._console.winner = ""

    async def _new_poll(self, command: Command) -> Poll:
        page, place = page_on(command.screen), command.place
        step = await asyncio.to_thread(step_of, page, place) if page else None
        wanted = command.fields.get("question") or next(
            iter(controls.questions_on(self._room, page, step)), controls.ANY_KIND
        )
        if wanted == controls.PAGE_QUESTION and page and page.question:
            return Poll(page.question)
        if wanted == controls.NEXT_MOVE:
            if not (page and page.frames and place and step and step.has_move):
                raise Refused("The player has no next move here. Choose another question.")
            move = self._room.move = await asyncio.to_thread(_asked_move, page.frames, place)
            return move.poll
        kind = wanted.removeprefix(controls.ANY_KIND)
        if kind not in KINDS:  # Each kind in turn.
            drawn = sum(bool(poll.bank_seed) for poll in self._room.record.polls)
            kind = list(KINDS)[drawn % len(KINDS)]
        self._console.waiting_for, seed = "Searching for a question…", secrets.token_hex(8)
        return Poll(await asyncio.to_thread(Bank(seed, [kind]).next), bank_seed=seed)

    async def _start_contest(self, fields: dict[str, str]) -> None:
        shops = controls.contest_shops(self._console.page)
        run = shops.get(fields.get("shop", ""), shops[examples.BEATABLE])
        minutes = fields.get("minutes", "")
        minutes = minutes if minutes in controls.MINUTES else controls.MINUTES[0]
        self._console.waiting_for = "Running the search and finding the optimum…"
        challenge = await asyncio.to_thread(
            contest.challenge, run.instance, Objective(run.objective), run.seed
        )
        self._room.start_contest(challenge, 60 * int(minutes))


def _reopened(text: str) -> record.Record:
    """The copy holds no pictures, so that of an open question from the bank is drawn again."""
    results_so_far = record.from_text(text)
    for poll in results_so_far.polls[-1:]:
        if poll.bank_seed and poll.stage is not Stage.REVEALED and poll.question.kind in KINDS:
            again = Bank(poll.bank_seed, [poll.question.kind]).next()
            poll.question = again if again.options == poll.question.options else poll.question
    return results_so_far


def _asked_move(frames: FrameSource[Any], place: Place) -> AskedMove:
    with suppress(NotYet), frames.reading:
        if to := next_choice(frames, place.track, place.index):
            return AskedMove(move_poll(frames, place.track, to)[0], place, to)
    raise Refused("The player has not computed the next move yet. Ask again in a moment.")
