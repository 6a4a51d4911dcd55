"""Words syntax errors, with the grammar. Lark is slow to import, so only a fault brings it in."""

import functools
from pathlib import Path

import lark

LONGEST_ITEM = 200_000  # characters that Lark is given; it reads about a megabyte a second
WORDS = {"NAME": "a name", "INTEGER": "an integer", "REAL": "a float", "STRING": "a string"}


@functools.cache
def parser() -> lark.Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    return lark.Lark(grammar, start="model", parser="lalr", lexer="basic")


def describe(item: str) -> str:
    """What is wrong with a text that starts with an item and ends at the token that broke it."""
    try:
        parser().parse(item if len(item) <= LONGEST_ITEM else "")
    except lark.UnexpectedCharacters as error:
        if error.char == '"':
            return "a string is not closed"
        return f"unexpected character {error.char!r}"
    except lark.UnexpectedToken as error:
        expected = sorted(_spelling(name) for name in error.expected if name != "$END")
        wanted = " or ".join(expected) if len(expected) <= 4 else ""
        if error.token.type == "$END":
            return "the file ends in the middle of an item"
        return f"unexpected {str(error.token)[:40]!r}" + (wanted and f"; expected {wanted}")
    return f"unexpected text, ending with {item[-20:]!r}"


def _spelling(terminal: str) -> str:
    return WORDS.get(terminal) or repr(parser().get_terminal(terminal).pattern.value)
