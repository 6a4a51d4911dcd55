"""The file that `--nogood-store` keeps. docs/formats.md describes it."""

import array
import hashlib
import json
import struct
import sys
from dataclasses import dataclass, field
from typing import Any

from solver.core.literal import LARGEST, MOST_VARIABLES
from solver.files import FormatError, write_atomically
from solver.native import span_of
from solver.nogoods.stream import count_nogoods

MAGIC, VERSION = b"lazuli nogoods\n\0", 1
PREFIX = struct.Struct("<16sI32sQ")  # magic, version, SHA-256 of what follows, header length

Atom = tuple[Any, ...]
"""A quantity that the model's variables determine, in terms of earlier atoms:
("variable", number), ("equals", atom, value) or ("sum", constant, coefficient, atom, ...)."""


@dataclass(eq=False, repr=False)
class Store:
    fingerprint: str
    runs: int = 0
    atoms: list[Atom] = field(default_factory=list)
    solution: list[int] = field(default_factory=list)  # by variable of the model
    words: "array.array[int]" = field(default_factory=lambda: array.array("q"))  # over the atoms

    @property
    def nogoods(self) -> int:
        return count_nogoods(span_of(self.words), len(self.atoms))


def _little_endian(words: "array.array[int]") -> "array.array[int]":
    if sys.byteorder == "big":
        words = words[:]
        words.byteswap()
    return words


def save_store(store: Store, path: str) -> None:
    facts = {name: getattr(store, name) for name in ("fingerprint", "runs", "atoms", "solution")}
    header = json.dumps(facts, separators=(",", ":")).encode()
    body = header + _little_endian(store.words).tobytes()
    prefix = PREFIX.pack(MAGIC, VERSION, hashlib.sha256(body).digest(), len(header))
    write_atomically(path, prefix + body)


def load_store(path: str) -> Store:
    with open(path, "rb") as file:
        prefix = file.read(PREFIX.size)
        if not prefix.startswith(MAGIC):
            raise FormatError("this is not a nogood store")
        body = file.read()
    try:
        _, version, checksum, length = PREFIX.unpack(prefix)
        if version > VERSION:
            raise FormatError("the nogood store is from a newer Lazuli: upgrade to read it")
        if version < 1 or hashlib.sha256(body).digest() != checksum:
            raise ValueError("checksum")
        facts, words = json.loads(body[:length]), _little_endian(array.array("q", body[length:]))
        atoms = [tuple(atom) for atom in facts["atoms"]]
        store = Store(
            str(facts["fingerprint"]), int(facts["runs"]), atoms, facts["solution"], words
        )
        if not _is_valid(store):
            raise ValueError("content")
    except (
        struct.error,
        ValueError,
        KeyError,
        TypeError,
        IndexError,
        OverflowError,
        RecursionError,
    ):
        raise FormatError("the nogood store is damaged") from None
    return store


def _is_valid(store: Store) -> bool:
    for number, (kind, *parts) in enumerate(store.atoms):
        if not all(type(part) is int for part in parts):
            return False
        inner = {"variable": [], "equals": parts[:1], "sum": parts[2::2]}[kind]
        if len(parts) != {"variable": 1, "equals": 2, "sum": 2 * len(inner) + 1}[kind]:
            return False
        if not all(0 <= atom < number for atom in inner):
            return False
    is_in_range = all(type(value) is int and abs(value) <= LARGEST for value in store.solution)
    return is_in_range and len(store.atoms) < MOST_VARIABLES and store.nogoods >= 0
