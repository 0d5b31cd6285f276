"""A student's connection. Nothing that it sends can steer the room or read a result."""

import asyncio
from typing import Annotated

import msgspec

from ipps.room.limits import WRONG_CODE_DELAY, Refused
from ipps.room.registry import NoSuchRoom, Registry
from ipps.room.room import Room
from ipps.room.web import phone
from ipps.room.web.channel import Channel, until_one_ends


class Join(msgspec.Struct):
    code: str
    device: Annotated[str, msgspec.Meta(pattern="^[0-9a-f]{32}$")]


class Message(msgspec.Struct):
    """`number` comes back as `heard` once the message has taken effect. The rest is optional."""

    number: int
    vote: tuple[str, int] | None = None  # the ballot and the option
    tap: str | None = None
    name: str | None = None


_JOIN, _MESSAGE = msgspec.json.Decoder(Join), msgspec.json.Decoder(Message)


async def serve(channel: Channel, registry: Registry) -> None:
    join = await channel.first(_JOIN)
    try:
        room = registry.for_student(join.code, join.device, channel.address)
    except NoSuchRoom:
        await asyncio.sleep(WRONG_CODE_DELAY)
        raise
    await _Phone(channel, room, room.join(join.device)).run()


class _Phone:
    def __init__(self, channel: Channel, room: Room, student: int) -> None:
        self._channel, self._room, self._student = channel, room, student
        self._has_news, self._heard, self._notice = asyncio.Event(), 0, ""

    async def run(self) -> None:
        phones = self._room.phones_of(self._student)
        phones.add(self._has_news)
        try:
            await until_one_ends(self._listen(), self._tell())
        finally:
            phones.discard(self._has_news)

    async def _tell(self) -> None:
        """A slow phone skips the states that it missed, and holds up nobody else."""
        while True:
            self._has_news.clear()
            has_ended, parts = self._room.has_ended, phone.parts(self._room, self._student)
            await self._channel.send(parts | {"heard": self._heard, "notice": self._notice})
            if has_ended:
                return
            await self._has_news.wait()

    async def _listen(self) -> None:
        while True:
            message = await self._channel.receive(_MESSAGE)
            self._heard, self._notice = message.number, ""
            try:
                self._act(message)
            except Refused as refusal:
                self._notice = str(refusal)
            self._has_news.set()

    def _act(self, message: Message) -> None:
        room, student = self._room, self._student
        room.keep_time()
        if message.vote:
            room.vote(student, *message.vote)
        if message.tap is not None and room.contest:
            room.contest.tap(student, message.tap)
            room.changed(student)
        if message.name is not None and room.record.asks_names:
            room.students.all[student].set_name(message.name)
            room.changed(student)
