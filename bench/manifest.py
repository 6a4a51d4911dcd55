"""The instances of a benchmark, and the solvers that enter it."""

import csv
import re
import shlex
from pathlib import Path
from typing import NamedTuple


class BenchError(Exception):
    """Told to the user in one line."""


class Instance(NamedTuple):
    name: str
    files: tuple[str, ...]  # the model, and then any data
    best: str = ""  # an objective, "sat", "unsat", or nothing known
    is_proved: bool = False


class Entrant(NamedTuple):
    solver: str
    flags: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Entrant":
        words = shlex.split(text)
        if not words:
            raise BenchError("an entrant is a solver and its flags, such as 'lazuli -f'")
        return cls(words[0], tuple(words[1:]))

    @property
    def name(self) -> str:
        return shlex.join([self.solver, *self.flags])


def read_manifest(path: Path, only: str = "", root: Path | None = None) -> list[Instance]:
    """Tab-separated, with columns name and model, and optionally data, best and proved.

    Its paths start at `root`, or else at its own folder.
    """
    instances, folder = [], root or path.parent
    with path.open(newline="", encoding="utf-8-sig") as file:
        for line, row in enumerate(csv.DictReader(file, delimiter="\t"), 2):
            if not row.get("name") or not row.get("model"):
                raise BenchError(f"{path}: line {line}: a name and a model are needed")
            names = [row["model"], *(row.get("data") or "").split()]
            files = tuple(str((folder / name).resolve()) for name in names if name != "-")
            if re.search(only, row["name"]):
                instances.append(
                    Instance(row["name"], files, row.get("best") or "", row.get("proved") == "yes")
                )
    return instances
