"""Tokens, straight from the bytes. The text ends with a zero byte, so no read runs past it."""

from enum import IntEnum

from flatzinc.reader.columns import FlatModel
from solver.native import Ref, Span, Struct, Vec, entry, i32, u8

NEWLINE, RETURN, SPACE, TAB = b"\n\r \t"
PERCENT, SLASH, STAR, QUOTE, BACKSLASH, UNDERSCORE = b'%/*"\\_'
PLUS, MINUS, DOT, COLON, ZERO, NINE = b"+-.:09"
LETTER_A, LETTER_E, LETTER_O, LETTER_X, LETTER_Z = b"aeoxz"
LOWER_CASE = 0x20
LARGEST_INTEGER = 2**63 - 1


class Token(IntEnum):
    """A punctuation mark of one byte stands for itself."""

    END = 0
    NAME = 256
    INTEGER = 257
    REAL = 258
    STRING = 259
    DOTS = 260
    COLONS = 261
    INVALID = 262
    HUGE = 263  # an integer of more than 64 bits


def is_digit(byte: int) -> bool:
    return ZERO <= byte <= NINE


def is_letter(byte: int) -> bool:
    return LETTER_A <= byte | LOWER_CASE <= LETTER_Z


def digit_value(byte: int) -> int:
    """At least 16 for anything but a hexadecimal digit."""
    if is_digit(byte):
        return byte - ZERO
    return (byte | LOWER_CASE) - LETTER_A + 10 if is_letter(byte) else 16


class Lexer(Struct):
    model: Ref[FlatModel]
    text: Vec[u8]
    buckets: Vec[i32]  # the hash table of symbols, holding one more than each number
    position: int  # after the current token
    line: int
    token: int
    token_start: int
    number: int  # an integer's value, or a name's symbol

    @entry
    def advance(self) -> None:
        text = self.text.all()
        start = self.token_start = self.skip_space(text, self.position)
        byte, end = text[start], start + 1
        self.token = byte
        if is_letter(byte) or byte == UNDERSCORE:
            end = self.read_name(text, start)
        elif is_digit(byte) or ((byte == MINUS or byte == PLUS) and is_digit(text[end])):
            end = self.read_number(text, start)
        elif (byte == DOT or byte == COLON) and text[end] == byte:
            self.token, end = Token.DOTS if byte == DOT else Token.COLONS, end + 1
        elif byte == QUOTE:
            end = self.read_string(text, end)
        elif byte == 0:
            self.token, end = Token.END if end == len(text) else Token.INVALID, start
        self.position = end

    def skip_space(self, text: Span[u8], position: int) -> int:
        while True:
            byte = text[position]
            if byte == SPACE or TAB <= byte <= RETURN:
                self.line += byte == NEWLINE
                position += 1
            elif byte == PERCENT:
                while text[position] != NEWLINE and text[position] != RETURN and text[position]:
                    position += 1
            elif byte == SLASH and text[position + 1] == STAR:
                end, lines = position + 2, 0
                while text[end] and (text[end] != STAR or text[end + 1] != SLASH):
                    lines += text[end] == NEWLINE
                    end += 1
                if text[end] == 0:
                    return position
                position, self.line = end + 2, self.line + lines
            else:
                return position

    def read_name(self, text: Span[u8], start: int) -> int:
        end = start
        while text[end] == UNDERSCORE:
            end += 1
        self.token = Token.NAME if is_letter(text[end]) else Token.INVALID
        digest = 0
        while is_letter(text[end]) or is_digit(text[end]) or text[end] == UNDERSCORE:
            digest = (digest * 31 + text[end]) & 0x7FFFFFFF
            end += 1
        self.number = self.intern(text.part(start, end - start), digest)
        return end

    def read_number(self, text: Span[u8], start: int) -> int:
        end, base, value = start + (not is_digit(text[start])), 10, 0
        if text[end] == ZERO and (text[end + 1] == LETTER_X or text[end + 1] == LETTER_O):
            marked = 16 if text[end + 1] == LETTER_X else 8
            if digit_value(text[end + 2]) < marked:
                end, base = end + 2, marked
        self.token = Token.INTEGER
        while digit_value(text[end]) < base:
            if value >= 2**58 and value > (LARGEST_INTEGER - digit_value(text[end])) // base:
                self.token, value = Token.HUGE, 0
            value = value * base + digit_value(text[end])
            end += 1
        self.number = -value if text[start] == MINUS else value
        return self.read_fraction(text, end) if base == 10 else end

    def read_fraction(self, text: Span[u8], end: int) -> int:
        if text[end] == DOT and is_digit(text[end + 1]):
            self.token, end = Token.REAL, end + 1
            while is_digit(text[end]):
                end += 1
        if text[end] | LOWER_CASE == LETTER_E:
            digits = end + 1 + (text[end + 1] == MINUS or text[end + 1] == PLUS)
            while is_digit(text[digits]):
                digits += 1
                self.token, end = Token.REAL, digits
        return end

    def read_string(self, text: Span[u8], end: int) -> int:
        while text[end] != QUOTE:
            end += text[end] == BACKSLASH
            if text[end] == 0 or text[end] == NEWLINE:
                self.token = Token.INVALID
                return end
            end += 1
        self.token = Token.STRING
        return end + 1

    def bucket_of(self, digest: int) -> int:
        return (digest * 0x9E3779B1 >> 20) & (len(self.buckets) - 1)

    def intern(self, name: Span[u8], digest: int) -> int:
        symbols = self.model.symbols
        if 2 * len(symbols) >= len(self.buckets):
            self.rehash()
        bucket = self.bucket_of(digest)
        while self.buckets[bucket]:
            known = symbols[self.buckets[bucket] - 1]
            if known.digest == digest and same(
                self.model.names.part(known.start, known.size), name
            ):
                return self.buckets[bucket] - 1
            bucket = (bucket + 1) & (len(self.buckets) - 1)
        symbols.add().digest = digest
        symbols.last().start, symbols.last().size = len(self.model.names), len(name)
        self.model.names.extend(name)
        self.buckets[bucket] = len(symbols)
        return len(symbols) - 1

    def rehash(self) -> None:
        self.buckets.reset(max(1024, 4 * len(self.buckets)), 0)
        for number, symbol in enumerate(self.model.symbols):
            bucket = self.bucket_of(symbol.digest)
            while self.buckets[bucket]:
                bucket = (bucket + 1) & (len(self.buckets) - 1)
            self.buckets[bucket] = number + 1

    def token_as_symbol(self) -> int:
        """Keep the text of a float or a string."""
        text, digest = self.text.part(self.token_start, self.position - self.token_start), 0
        for byte in text:
            digest = (digest * 31 + byte) & 0x7FFFFFFF
        return self.intern(text, digest)


def same(first: Span[u8], second: Span[u8]) -> bool:
    if len(first) != len(second):
        return False
    differences = 0
    for index, byte in enumerate(first):
        differences |= byte ^ second[index]
    return differences == 0
