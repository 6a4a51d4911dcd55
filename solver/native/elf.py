"""Links object code for x86-64 Linux, which spares a solve the time and memory of loading LLVM.

Units are compiled for the large code model and have no writable data, so there is little to do:
lay out their sections, write absolute addresses into them, and make the pages executable.
"""

import ctypes
import mmap
import struct
from typing import NamedTuple

FILE_HEADER = struct.Struct("<40xQ12xHH")  # the sections' offset and count, and that of their names
SECTION = struct.Struct("<IIQ8xQQIIQ8x")
SYMBOL = struct.Struct("<IBxHQ8x")  # name, binding and type, section, offset
RELOCATION = struct.Struct("<QIIq")  # offset, type, symbol, addend
ADDRESS = struct.Struct("<Q")

SHT_SYMTAB, SHT_RELA = 2, 4
SHF_WRITE, SHF_ALLOC = 1, 2
SHN_UNDEF = 0
STB_GLOBAL = 1
R_X86_64_64 = 1


class LinkError(Exception):
    """The object code needs more than this linker does."""


class Section(NamedTuple):
    name: int
    type: int
    flags: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int


class ObjectFile:
    def __init__(self, code: bytes, start: int) -> None:
        """Its sections get places in an image, from `start` until `end`."""
        table, count, names = FILE_HEADER.unpack_from(code)
        headers = SECTION.iter_unpack(code[table : table + count * SECTION.size])
        self.code, self.sections = code, [Section(*header) for header in headers]
        self.symbol_table = next(each for each in self.sections if each.type == SHT_SYMTAB)
        self.symbols = list(SYMBOL.iter_unpack(self.content(self.symbol_table)))
        self.places: dict[int, int] = {}  # by section
        self.end = start
        for number, section in enumerate(self.sections):
            is_unwinding = self.text(names, section.name) == ".eh_frame"  # nothing unwinds
            if section.flags & SHF_ALLOC and not is_unwinding:
                if section.flags & SHF_WRITE:
                    raise LinkError("it has writable data")
                self.places[number] = self.end + -self.end % max(section.alignment, 1)
                self.end = self.places[number] + section.size

    def content(self, section: Section) -> bytes:
        return self.code[section.offset : section.offset + section.size]

    def text(self, strings: int, offset: int) -> str:
        start = self.sections[strings].offset + offset
        return self.code[start : self.code.index(0, start)].decode()


class ElfLinker:
    def __init__(self) -> None:
        self.addresses: dict[str, int] = {}
        self.images: list[mmap.mmap] = []
        self.process = ctypes.CDLL(None, use_errno=True)

    def link(self, objects: list[bytes]) -> None:
        """They may call each other, those linked before, and the C library."""
        files: list[ObjectFile] = []
        for code in objects:
            files.append(ObjectFile(code, files[-1].end if files else 0))
        image = mmap.mmap(-1, files[-1].end, flags=mmap.MAP_PRIVATE)
        base = ctypes.addressof(ctypes.c_char.from_buffer(image))
        for file in files:
            self._place(file, image, base)
        for file in files:
            self._relocate(file, image, base)
        protection = mmap.PROT_READ | mmap.PROT_EXEC
        if self.process.mprotect(ctypes.c_void_p(base), ctypes.c_size_t(len(image)), protection):
            raise LinkError("this process may not make memory executable")
        self.images.append(image)

    def address_of(self, symbol: str) -> int:
        if symbol not in self.addresses:
            is_loaded = hasattr(self.process, symbol)
            function = getattr(self.process if is_loaded else ctypes.CDLL("libm.so.6"), symbol)
            self.addresses[symbol] = ctypes.cast(function, ctypes.c_void_p).value or 0
        return self.addresses[symbol]

    def _place(self, file: ObjectFile, image: mmap.mmap, base: int) -> None:
        for number, place in file.places.items():
            section = file.sections[number]
            image[place : place + section.size] = file.content(section)
        for name, info, home, offset in file.symbols:
            if info >> 4 == STB_GLOBAL and home in file.places:
                symbol = file.text(file.symbol_table.link, name)
                self.addresses[symbol] = base + file.places[home] + offset

    def _relocate(self, file: ObjectFile, image: mmap.mmap, base: int) -> None:
        targets = [
            self.address_of(file.text(file.symbol_table.link, name))
            if home == SHN_UNDEF and name
            else base + file.places.get(home, 0) + offset
            for name, _, home, offset in file.symbols
        ]
        for section in file.sections:
            if section.type == SHT_RELA and section.info in file.places:
                place = file.places[section.info]
                for offset, kind, symbol, addend in RELOCATION.iter_unpack(file.content(section)):
                    if kind != R_X86_64_64:
                        raise LinkError(f"it has a relocation of type {kind}")
                    ADDRESS.pack_into(image, place + offset, targets[symbol] + addend)
