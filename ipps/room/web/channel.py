"""A WebSocket with limits on what comes in, which sends only what has changed."""

import asyncio
from collections.abc import Coroutine, Mapping
from typing import Any, TypeVar

import msgspec
from starlette.websockets import WebSocket, WebSocketDisconnect

from ipps.room.limits import MESSAGE_BURST, MESSAGES_PER_SECOND, Refused, TokenBucket

T = TypeVar("T")
_FIRST_MESSAGE_SECONDS = 20
_NEVER_SENT = object()


class Channel:
    def __init__(self, socket: WebSocket, most_bytes: int) -> None:
        self._socket, self._most_bytes = socket, most_bytes
        self._allowance = TokenBucket(MESSAGE_BURST, MESSAGES_PER_SECOND)
        self._sent: dict[str, object] = {}

    @property
    def address(self) -> str:
        return self._socket.client.host if self._socket.client else ""

    async def first(self, decoder: msgspec.json.Decoder[T]) -> T:
        try:
            return await asyncio.wait_for(self.receive(decoder), _FIRST_MESSAGE_SECONDS)
        except TimeoutError:
            raise Refused("The connection stayed silent. Trying again…", retry=True) from None

    async def receive(self, decoder: msgspec.json.Decoder[T]) -> T:
        message = await self._socket.receive()
        if message["type"] == "websocket.disconnect":
            raise WebSocketDisconnect
        data = message.get("bytes") or (message.get("text") or "").encode()
        if len(data) > self._most_bytes:
            raise Refused(f"A message may have at most {self._most_bytes:,} bytes.")
        if not self._allowance.take():
            text = f"This device sent more than {MESSAGES_PER_SECOND} messages a second."
            raise Refused(f"{text} Trying again in a moment…", retry=True)
        try:
            return decoder.decode(data)
        except (msgspec.DecodeError, UnicodeError, RecursionError):
            raise Refused("The server did not understand this page. Please reload it.") from None

    async def send(self, parts: Mapping[str, object]) -> None:
        """The browser holds the parts by name, so those that it has are left out."""
        news = {
            name: part
            for name, part in parts.items()
            if (old := self._sent.get(name, _NEVER_SENT)) is not part and old != part
        }
        if news:
            self._sent |= news
            await self._socket.send_text(msgspec.json.encode(news).decode())


async def until_one_ends(*coroutines: Coroutine[Any, Any, None]) -> None:
    tasks = [asyncio.create_task(coroutine) for coroutine in coroutines]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
    for error in [task.exception() for task in done]:
        if error:
            raise error
