"""The students of a room. The server knows each as a device, under a made-up nickname."""

import hashlib
import random
import unicodedata

import msgspec

from ipps.room.limits import LONGEST_NAME, MOST_STUDENTS, Refused

_ADJECTIVES = """Agile Amber Bold Brave Bright Brisk Calm Clever Copper Cosmic Crimson Curious
Daring Eager Gentle Golden Happy Jolly Keen Kind Lively Lucky Merry Mighty Nimble Noble Patient
Plucky Polar Quick Quiet Silver Steady Sunny Swift Tidy Violet Wise Witty Zesty"""
_ANIMALS = """Badger Beaver Bison Cheetah Condor Crane Dolphin Eagle Falcon Finch Fox Gazelle
Gecko Hare Hedgehog Heron Ibex Jaguar Koala Lemur Leopard Llama Lynx Marmot Moose Narwhal Ocelot
Orca Otter Owl Panda Pelican Penguin Puffin Raven Robin Seal Tiger Wombat Zebra"""
_NICKNAMES = [f"{word} {animal}" for word in _ADJECTIVES.split() for animal in _ANIMALS.split()]
_NOT_SHOWN = ("Cc", "Cs", "Zl", "Zp")  # Unicode's categories of controls and line breaks


class Student(msgspec.Struct, omit_defaults=True):
    """`device` is a hash, so that the lecturer's copy cannot vote in anyone's place."""

    device: str
    nickname: str
    name: str = ""
    name_removed: bool = False

    @property
    def label(self) -> str:
        return self.name or self.nickname

    def set_name(self, typed: str) -> None:
        if self.name_removed:
            raise Refused("The lecturer removed your name, so you keep your nickname.")
        kept = (" " if unicodedata.category(c) in _NOT_SHOWN else c for c in typed)
        name = " ".join("".join(kept).split())
        if len(name) > LONGEST_NAME:
            raise Refused(f"A name may have at most {LONGEST_NAME} characters.")
        self.name = name


class Students:
    """Numbered from 0 in the order in which they joined."""

    def __init__(self, students: list[Student]) -> None:
        self.all = students
        self._numbers = {student.device: number for number, student in enumerate(students)}

    def knows(self, secret: str) -> bool:
        return _device(secret) in self._numbers

    def join(self, secret: str) -> int:
        """The number of the student whose device holds `secret`, who may be a new one."""
        if (device := _device(secret)) not in self._numbers:
            if len(self.all) >= MOST_STUDENTS:
                raise Refused(f"This room is full: it takes {MOST_STUDENTS:,} students.")
            taken = {student.nickname for student in self.all}
            nickname = random.SystemRandom().choice([n for n in _NICKNAMES if n not in taken])
            self._numbers[device] = len(self.all)
            self.all.append(Student(device, nickname))
        return self._numbers[device]


def _device(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()[:24]
