"""The given instances of a study: uploads, the library's and the current one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from ipps.charts.theme import shortened
from ipps.errors import InputError
from ipps.formats import files
from ipps.formats.layouts import LAYOUTS
from ipps.formats.library import BEST_KNOWN, Entry, best_known_in
from ipps.model.bounds import lower_bound
from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.study.report.conditions import below_bound_sentence
from ipps.ui.session import library, state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import forms

_MOST_FILES = 50
_MOST_OPERATIONS = 50_000  # of all files together


@dataclass(frozen=True)
class _Check:
    """A file's best-known value against its bound, with the readings that would allow it."""

    known: float
    bound: float
    readings: dict[str, Instance]


def _times(instance: Instance) -> list[list[float]]:
    """A reading that has other times takes the file's numbers for something else altogether."""
    return sorted(sorted(operation.times.values()) for _, operation in instance.operations)


@dataclass
class GivenInstances:
    files: list[tuple[str, Instance]] = field(default_factory=list)
    listed: dict[Instance, float] = field(default_factory=dict)  # by the library
    uploaded_list: Callable[[str], float | None] | None = None
    uploads: int = 0
    problems: list[str] = field(default_factory=list)
    readers: dict[str, Callable[..., Instance]] = field(default_factory=dict)  # take a `layout`
    layouts: dict[str, str] = field(default_factory=dict)  # those that the user corrected
    checked: dict[str, _Check] = field(default_factory=dict)

    def reading_flags(self) -> list[str]:
        """The command reads all files one way, so it can state only a layout that all share."""
        layouts = {self.layouts.get(name) for name, _ in self.files}
        return [f"--layout={layout}" for layout in layouts if layout and len(layouts) == 1]

    def best_known(self) -> dict[str, float]:
        """Makespans by file name. An uploaded list goes before the library's."""
        found = {}
        for name, instance in self.files:
            value = self.uploaded_list(name) if self.uploaded_list else None
            if (value := self.listed.get(instance) if value is None else value) is not None:
                found[name] = value
        return found

    def add(
        self,
        name: str,
        instance: Instance,
        best_known: float | None = None,
        reader: Callable[..., Instance] | None = None,
    ) -> None:
        operations = instance.tor + sum(known.tor for _, known in self.files)
        if any(instance == known for _, known in self.files):
            return
        if any(name == known for known, _ in self.files):
            self.problems.append(f"**{md(name)} was left out:** another file here has that name.")
        elif len(self.files) >= _MOST_FILES or operations > _MOST_OPERATIONS:
            limits = f"{_MOST_FILES} files and {_MOST_OPERATIONS:,} operations"
            self.problems.append(f"**{md(name)} was left out:** this page takes {limits}.")
        else:
            self.files.append((name, instance))
            if reader:
                self.readers[name] = reader
            if best_known is not None:
                self.listed[instance] = best_known

    def remove(self, instance: Instance) -> None:
        for name in (name for name, known in self.files if known is instance):
            for kept in (self.readers, self.layouts, self.checked):
                kept.pop(name, None)
        self.files = [entry for entry in self.files if entry[1] is not instance]
        self.listed.pop(instance, None)
        self.problems.clear()

    def render(self, key: str) -> None:
        uploader = f"{key}_{self.uploads}"  # A new one starts empty.
        left, right = st.columns([3, 2], vertical_alignment="bottom")
        left.file_uploader(
            f"Instance files, and a {BEST_KNOWN} if you have one",
            accept_multiple_files=True,
            key=uploader,
            on_change=lambda: self._take(uploader),
            help="Any format that the sidebar opens. The list of best-known makespans has the "
            "columns instance and best_known.",
        )
        with right:
            self._from_library(uploader)
            current = state.instance()
            arguments = [f"{current.name}.json", current, library.best_known(current)]
            st.button(
                "Add the current instance", icon=":material/add:", on_click=self.add, args=arguments
            )
        for problem in self.problems:
            st.error(problem)
        known = self.best_known()
        with st.container(horizontal=True, gap="xsmall"):
            for place, (name, instance) in enumerate(self.files):
                best = f", best {show(known[name])}" if name in known else ""
                st.button(
                    f"{md(shortened(instance.name))} ({counted(instance.tor, 'operation')}{best})",
                    f"{uploader}_remove_{place}",
                    help="\n\n".join(["Click to remove it.", *map(md, instance.notes)]),
                    icon=":material/close:",
                    on_click=self.remove,
                    args=[instance],
                )
        self._conflicts(known, uploader)
        if self.uploaded_list and not known:
            st.caption(f"The {BEST_KNOWN} lists none of the instances here.")
        noted = [(name, note) for name, instance in self.files for note in instance.notes]
        if noted:
            with st.expander(f"{counted(len(noted), 'note')} on how the files were read"):
                st.markdown("\n".join(f"- **{md(name)}:** {md(note)}" for name, note in noted))

    def _conflicts(self, known: dict[str, float], key: str) -> None:
        """Warn of best-known values that no schedule can reach, and offer readings that fit."""
        told, offers = [], dict[str, dict[str, Instance]]()
        for name, instance in self.files:
            if (
                name in known
                and known[name] < (check := self._check(name, instance, known[name])).bound
            ):
                told.append(md(below_bound_sentence(name, check.known, check.bound)))
                for layout, reading in check.readings.items():
                    offers.setdefault(layout, {})[name] = reading
        if told:
            more = [f"The same holds for {counted(len(told) - 1, 'other file')}."] * (len(told) > 1)
            st.warning(" ".join([told[0], *more]), icon=":material/warning:")
        for layout, readings in offers.items():
            whom = md(next(iter(readings))) if len(readings) == 1 else f"{len(readings)} files"
            label = f"Read {whom} as {LAYOUTS[layout].label}"
            st.button(label, f"{key}_as_{layout}", on_click=self._reread, args=[layout, readings])
        if len({self.layouts.get(name) for name, _ in self.files}) > 1:
            st.caption(
                "These files are read in different layouts, which one command cannot state. "
                "To repeat the study, give its results file to `ipps experiment --rerun`."
            )

    def _check(self, name: str, instance: Instance, known: float) -> _Check:
        if name not in self.checked or self.checked[name].known != known:
            bound, readings = lower_bound(instance), {}
            for layout in LAYOUTS if known < bound and name in self.readers else ():
                with suppress(InputError):
                    reading = self.readers[name](layout=layout)
                    if _times(reading) == _times(instance) and lower_bound(reading) <= known:
                        readings[layout] = reading
            self.checked[name] = _Check(known, bound, readings)
        return self.checked[name]

    def _reread(self, layout: str, readings: dict[str, Instance]) -> None:
        for place, (name, old) in enumerate(self.files):
            if name in readings:
                self.files[place], self.layouts[name] = (name, readings[name]), layout
                self.checked.pop(name, None)
                if old in self.listed:
                    self.listed[readings[name]] = self.listed.pop(old)

    def _take(self, uploader: str) -> None:
        self.uploads += 1
        self.problems.clear()
        for file in st.session_state.get(uploader, ()):
            try:
                if file.name.casefold() == BEST_KNOWN:
                    self.uploaded_list = best_known_in(file.getvalue())
                else:
                    reader = partial(files.read_bytes, file.getvalue(), file.name)
                    self.add(file.name, reader(), reader=reader)
            except InputError as error:
                self._refuse(file.name, error)

    def _refuse(self, name: str, error: InputError) -> None:
        self.problems.append(f"**{md(name)} was not opened.**\n\n{md_error(error)}")

    def _from_library(self, key: str) -> None:
        choices: dict[str, list[Entry]] = {}
        entries = library.served_library().entries
        for entry in entries:
            folder = entry.name.rpartition("/")[0]
            choices.setdefault(f"All in {folder or 'the top folder'}", []).append(entry)
        choices |= {entry.name: [entry] for entry in entries}

        def take(name: str | None) -> None:
            self.uploads += 1
            self.problems.clear()
            for entry in choices.get(name or "", ()):
                try:
                    path = f"{entry.name.removesuffix(entry.path.suffix)}{entry.path.suffix}"
                    self.add(path, entry.load(), entry.best_known, partial(files.read, entry.path))
                except InputError as error:
                    self._refuse(entry.name, error)
                if len(self.files) >= _MOST_FILES and self.problems:
                    self.problems.append("Any further files of that folder were left out too.")
                    break

        if entries:
            st.selectbox(
                "Add from the library",
                list(choices),
                index=None,
                placeholder="A file, or a whole folder",
                **forms.bound(f"{key}_library", None, take),
            )
