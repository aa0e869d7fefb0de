"""Applies FILE HANDLE and CD to the files that a job names, and keeps different files apart."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from discrim_cli.errors import JobError
from discrim_cli.syntax.directives import FileHandle
from discrim_cli.syntax.nodes import Caution, Command, InputFile, OutputFile, Text, rewritten
from discrim_cli.syntax.paths import (
    find_file,
    is_absolute,
    is_foreign,
    is_relocated,
    path_key,
    place_file,
)

File = InputFile | OutputFile


@dataclass(frozen=True)
class Relocation(Command):
    """A file that is read or written under another path than the job gives."""

    text: str
    is_first_input: bool = False  # the command line's data then stands in for it


@dataclass(frozen=True)
class FileNames:
    """What a file's name means at one point of the job."""

    folder: str = ""
    handles: dict[str, FileHandle] = field(default_factory=dict)
    datasets: frozenset[str] = frozenset()  # in folded case

    def moved(self, folder: str) -> FileNames:
        return replace(self, folder=self.path(folder))

    def with_handle(self, handle: FileHandle) -> FileNames:
        resolved = replace(handle, path=self.path(handle.path))
        return replace(self, handles={**self.handles, handle.handle.casefold(): resolved})

    def with_dataset(self, name: str) -> FileNames:
        return replace(self, datasets=self.datasets | {name.casefold()})

    def with_datasets_apart(self, command: Command) -> Command:
        """Where a command can take a dataset, the name of one is no file's."""
        if not getattr(command, "takes_datasets", False):
            return command
        return rewritten(
            command,
            (InputFile, OutputFile),
            lambda file: Text(*file) if file.name.casefold() in self.datasets else file,
        )

    def path(self, name: str) -> str:
        first, *rest = re.split(r"[/\\]", name, maxsplit=1)
        if handle := self.handles.get(first.casefold()):
            return _within(handle.path, rest[0]) if rest else handle.path
        is_whole = is_absolute(name) or name == "*"
        return _within(self.folder, name) if self.folder and not is_whole else name

    def resolved(self, command: Command) -> Command:
        """The command with each file's full name, and with its handle's encoding."""
        file = getattr(command, "file", None)
        handle = self.handles.get(file.name.casefold()) if isinstance(file, InputFile) else None
        if handle and handle.encoding and getattr(command, "encoding", "") is None:
            command = replace(command, encoding=handle.encoding)  # type: ignore[call-arg]
        return rewritten(
            command,
            (InputFile, OutputFile),
            lambda file: file._replace(name=self.path(file.name)),
        )


class FileUses:
    """Paths from another computer are cut short here, so two of them may come to one file."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._uses: dict[str, list[File]] = {}
        self._has_input = False

    def add(self, file: File) -> Iterator[Command]:
        if isinstance(file, OutputFile):
            path = place_file(file.name, self._folder)
            if is_foreign(file.name):
                yield Relocation(file.span, f"{path} is written in place of {file.name}.")
        else:
            found = find_file(file.name, self._folder)
            if found and is_relocated(file.name, found):
                text = f"{found} is read in place of {file.name}."
                yield Relocation(file.span, text, not self._has_input)
            self._has_input = True
            path = found or place_file(file.name, self._folder)
        uses = self._uses.setdefault(os.path.realpath(path), [])
        for other in uses:
            is_cut = is_foreign(file.name) or is_foreign(other.name)
            if is_cut and path_key(file.name) != path_key(other.name):
                cause = f"{other.name} and {file.name} would be one file here, {path}"
                remedy = "Give each its path on this computer."
                if isinstance(file, OutputFile) or isinstance(other, OutputFile):
                    raise JobError(cause, file.span, remedy)
                yield Caution(file.span, cause, remedy)
                break
        uses.append(file)

    def refuse_writing(self, job: str) -> None:
        """Not even SAVE may write over a file of commands."""
        for file in self._uses.get(os.path.realpath(job), []):
            if isinstance(file, OutputFile):
                cause = f"this would overwrite {job}, which is part of the job"
                raise JobError(cause, file.span, "Choose another name.")


def _within(folder: str, name: str) -> str:
    separator = "\\" if "\\" in folder else "/"
    return folder.rstrip("/\\") + separator + name
