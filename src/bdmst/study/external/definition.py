"""A user's function or command, as an entry of `algorithms` defines it."""

import os
import re
import shlex
import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

from bdmst.errors import InputError, unknown_name
from bdmst.study.external.files import listed_files, sha256, state_of
from bdmst.study.external.imports import with_imports
from bdmst.study.external.process import IMPORT_SECONDS, Call, execute

PLACEHOLDERS = ("instance", "tree", "n", "k", "roots", "hops", "max_degree", "seed", "time_limit")
# {name} is replaced by a value, and {{name}} by the text {name}.
PLACEHOLDER = re.compile(r"\{(\{[A-Za-z_][\w-]*\})\}|\{([A-Za-z_][\w-]*)\}")
QUOTED = re.compile(r"""'[^']*'|"(?:\\.|[^"\\])*"|\\.""")
SHELL_OPERATOR = re.compile(r"(?<!\S)(?:[12]?>>?|<|\|\|?|&&)")
SCRIPT_SUFFIXES = (".py", ".sh", ".jl", ".R", ".jar", ".js", ".pl", ".rb")
SYSTEM_FOLDERS = ("/usr/", "/bin/", "/sbin/")
# A program that watches the clock itself ends just after its limit, and must not be cut off.
TOLERATED_SHARE, TOLERATED_SECONDS = 0.1, 0.2


@dataclass(frozen=True)
class External:
    """A function or a command, with all that determines its runs but the parameters.

    Attributes:
        function: "FILE:NAME", or None for a command.
        command: The command's words with their placeholders. It is empty for a function.
        instance_format: The form of a command's instance file, or None for the default.
        files: The SHA-256 of each file that the entry names as its code or under `files`.
    """

    function: str | None
    command: Sequence[str]
    instance_format: str | None
    files: Mapping[str, str]

    @classmethod
    def of(cls, entry: Mapping[str, Any]) -> Self:
        """Return the definition in an entry, or raise `InputError` if a file of it is missing."""
        function, command = entry.get("function"), []
        if function is None:
            command = _words(entry["command"])
            files = {command[0]: _program(command[0])} | {w: w for w in _files_among(command[1:])}
        else:
            file, _, name = function.rpartition(":")
            if not file or not name.isidentifier():
                raise InputError(f"function must look like my_search.py:search, not {function!r}")
            files = {file: file}
        files |= {file: file for file in listed_files(entry.get("files", ()))}
        digests = {name: sha256(path) for name, path in files.items()}
        return cls(function, command, entry.get("instance_format"), digests)

    def placeholders(self) -> set[str]:
        """Return the names that stand in braces in the command."""
        return {name for word in self.command for _, name in PLACEHOLDER.findall(word) if name}

    def check(self, parameters: Mapping[str, Any]) -> None:
        """Raise `InputError` for a mistake in a command that would make every run fail."""
        if self.function is not None:
            return
        for name in sorted(self.placeholders() - {*PLACEHOLDERS, *parameters}):
            raise unknown_name("placeholder", name, [*PLACEHOLDERS, *parameters])
        for name in parameters:
            if name in PLACEHOLDERS:
                raise InputError(
                    f"the parameter {name!r} needs another name: we fill in {{{name}}}"
                )
            if name not in self.placeholders():
                raise InputError(f"the command has no {{{name}}} to pass that parameter by")
        if "tree" not in self.placeholders():
            raise InputError("the command needs {tree}, the file that it must write its tree to")

    def command_with(self, values: Mapping[str, str]) -> list[str]:
        """Return the command's words with these values. No value can split a word or add one."""
        return [PLACEHOLDER.sub(lambda m: m[1] or values[m[2]], word) for word in self.command]

    def own_files(self) -> dict[str, str]:
        """Return the `files` by their paths, without a system's program, which differs by host."""
        paths = {name: shutil.which(name) or name for name in self.command[:1]}
        system = [name for name, path in paths.items() if path.startswith(SYSTEM_FOLDERS)]
        return {
            paths.get(name, name): self.files[name] for name in self.files if name not in system
        }

    def modules(self, possible_names: Iterable[str]) -> list[Path]:
        """Return the user's own Python files that it runs, or raise `InputError` if that fails.

        Those that `possible_names` names count too, with all that they import.
        """
        names = [*self.files, *possible_names]
        for flag, module in pairwise(self.command):
            if flag == "-m":
                names += [module.replace(".", "/") + ending for ending in (".py", "/__main__.py")]
        scripts = with_imports(
            Path(name) for name in names if name.endswith(".py") and state_of(name)
        )
        return [*scripts, *self._imported()]

    def _imported(self) -> list[Path]:
        if self.function is None:
            return []
        # Importing may crash or hang too, so it has a process of its own.
        execution = execute(Call(IMPORT_SECONDS, self.function))
        if execution.was_stopped:
            raise InputError(f"importing {self.function} took more than {IMPORT_SECONDS} s")
        if execution.status or execution.modules is None:
            cause = execution.last_line() if execution.status == 1 else execution.failure()
            raise InputError(f"cannot use {self.function}: {cause}")
        return list(map(Path, execution.modules))


def _words(command: str | Sequence[object]) -> list[str]:
    if not isinstance(command, str):
        return list(map(str, command))
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot split the command into words: {error}") from None
    if operator := SHELL_OPERATOR.search(QUOTED.sub("x", command)):
        raise InputError(f"commands run without a shell, so {operator[0]} needs a script")
    return words


def _program(name: str) -> str:
    if (path := shutil.which(name)) is None:
        if not Path(name).is_file():
            raise InputError(f"there is no program {name!r}")
        cure = "make it executable" if os.sep in name else f"write ./{name}"
        raise InputError(f"{name!r} cannot be run: {cure}")
    if os.access(path, os.R_OK):
        with Path(path).open("rb") as file:
            beginning = file.read(256)
        if not beginning.startswith(b"#!") and b"\0" not in beginning:
            raise InputError(f"the script {name!r} needs a first line such as #!/bin/sh")
    return path


def _files_among(arguments: Iterable[str]) -> list[str]:
    """Return the arguments that are files, or that are meant to be as they look like scripts."""
    plain = [word for word in arguments if not PLACEHOLDER.search(word)]
    return [word for word in plain if state_of(word) or _looks_like_script(word)]


def _looks_like_script(word: str) -> bool:
    return word.endswith(SCRIPT_SUFFIXES) and bool(re.fullmatch(r"[\w./][\w./-]*", word))
