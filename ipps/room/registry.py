"""The open rooms of a server: their codes, the guard against guessing one, and their end."""

import hashlib
import secrets
import time
from collections import deque
from dataclasses import dataclass, field

from ipps.room import limits
from ipps.room.limits import Clock, Refused, TokenBucket
from ipps.room.record import Record
from ipps.room.room import Room

_LETTERS = "BCDFGHJKMNPQRSTVWXZ"  # They spell no words, and none looks like another or a digit.
_CODE_LENGTH = 6
_MOST_ADDRESSES = 10_000


def code_for(secret: str) -> str:
    """A room reopens under the same code, and a slow hash keeps others from claiming it."""
    number = int.from_bytes(hashlib.pbkdf2_hmac("sha256", secret.encode(), b"ipps room", 100_000))
    return "".join(
        _LETTERS[number // len(_LETTERS) ** i % len(_LETTERS)] for i in range(_CODE_LENGTH)
    )


class NoSuchRoom(Refused):
    pass


@dataclass
class _Guesses:
    allowance: TokenBucket
    recent: deque[str] = field(default_factory=lambda: deque(maxlen=limits.WRONG_CODE_BURST))


class Registry:
    def __init__(self, clock: Clock = time.monotonic) -> None:
        self._clock = clock
        self._rooms: dict[str, Room] = {}
        self._guesses: dict[str, _Guesses] = {}  # by network address

    def of_lecturer(self, code: str, secret: str) -> Room | None:
        room = self._open_room(code)
        return room if room and secrets.compare_digest(room.secret, secret) else None

    def open(self, code: str, secret: str, record: Record) -> Room:
        self.sweep()
        if code in self._rooms:
            raise Refused("Another room has this code. Close this one, and start a new room.")
        if len(self._rooms) >= limits.MOST_ROOMS:
            raise Refused(f"This server has {limits.MOST_ROOMS} open rooms, which is its limit.")
        room = self._rooms[code] = Room(code, secret, record, self._clock)
        return room

    def for_student(self, typed: str, device: str, address: str) -> Room:
        """A hall shares one address, so only its new wrong codes count against it.

        Past their allowance a right code must wait too, or the refusal itself would tell the two
        apart. A device that has joined before never waits.
        """
        code = "".join(filter(str.isalnum, typed)).upper()
        room = self._open_room(code)
        if room and room.students.knows(device):
            return room
        guesses = self._guesses_from(address)
        if code not in guesses.recent:
            if guesses.allowance.is_empty:
                text = "Many wrong codes have come from this network. Trying again in a moment…"
                raise Refused(text, retry=True)
            if not room:
                guesses.allowance.take()
                guesses.recent.append(code)
        if not room:
            raise NoSuchRoom("No room is open under this code. Check it against the projector.")
        return room

    def sweep(self) -> None:
        for code in list(self._rooms):
            self._open_room(code)

    def _open_room(self, code: str) -> Room | None:
        if not (room := self._rooms.get(code)):
            return None
        in_use = room.lecturers or room.students.all
        most = limits.IDLE_SECONDS if in_use else limits.UNUSED_SECONDS
        if not room.has_ended and self._clock() - room.used_at > most:
            room.end()
        if room.has_ended:
            del self._rooms[code]
        return self._rooms.get(code)

    def _guesses_from(self, address: str) -> _Guesses:
        if address not in self._guesses:
            if len(self._guesses) >= _MOST_ADDRESSES:
                del self._guesses[next(iter(self._guesses))]
            self._guesses[address] = _Guesses(
                TokenBucket(limits.WRONG_CODE_BURST, limits.WRONG_CODES_PER_SECOND, self._clock)
            )
        return self._guesses[address]
