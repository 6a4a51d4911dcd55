"""The scanner, the grammar and the JSON reader agree, and damage gives a clean error."""

import json
import re
from contextlib import closing
from random import Random

import lark
from hypothesis import given, settings
from hypothesis import strategies as st

from flatzinc import LazuliError, solve
from flatzinc.constraints.parsed import Parsed
from flatzinc.reader.columns import Goal, Type, index_of, is_variable
from flatzinc.reader.syntax import parser
from tests.fuzz.generate import draw_model

SEEDS = st.integers(0, 10**6)
TOKEN = re.compile(r"::|\.\.|-?\d+\.\d+|-?\w+|\S")
SPACES = [" ", "\t", "\n", "\r\n", "  % a comment; with [marks]\n", " /* one\nmore */ "]
SPLINTERS = [
    *b'()[]{},;:=.-"%\0\xff 09ex',
    *b"var .. :: array set of solve 1.5 99999999999999999999 true".split(),
]


def expected(model):
    domains = {
        name: None if name[0] == "b" else set(values) for name, values in model.domains.items()
    }
    constraints = [
        (name, arguments) for name, arguments, _ in model.constraints + model.objective_constraint()
    ]
    return domains, constraints, model.goal


def scanned(raw):
    with closing(Parsed()) as parsed:
        parsed.read([raw], "test", lambda: None)
        model = parsed.model

        def scalar(operand, kind):
            if is_variable(operand):
                return model.variable_name(index_of(operand))
            return (
                set(model.elements_of(index_of(operand))) if kind == Type.SET else index_of(operand)
            )

        def argument(value):
            items = [scalar(operand, value.type) for operand in model.operands_of(value)]
            return items if value.is_array else items[0]

        domains = {}
        for variable in model.variables:
            values = None if variable.type == Type.BOOL else set(model.elements_of(variable.domain))
            domains.setdefault(model.name_of(variable.symbol), values)
        constraints = [
            (
                model.name_of(model.kinds[each.kind].symbol),
                list(map(argument, model.arguments_of(each))),
            )
            for each in model.constraints
        ]
        return domains, constraints, Goal(model.goal).name.lower()


@lark.v_args(inline=True)
class Meaning(lark.Transformer):
    def __default_token__(self, token):
        return {"true": True, "false": False, "bool": None}.get(
            token, int(token) if token.type == "INTEGER" else str(token)
        )

    def members(self, *values):
        return set(values) - {None}

    def range(self, low, high):
        return set(range(low, high + 1))

    def array(self, *items):
        return [item for item in items if item is not None]

    def set_type(self, values):
        return values


def by_grammar(text):
    tree = Meaning().transform(parser().parse(text))
    domains = {
        item.children[1]: item.children[0].children[-1] for item in tree.find_data("declaration")
    }
    constraints = [(item.children[0], item.children[1:-1]) for item in tree.find_data("constraint")]
    return domains, constraints, next(tree.find_data("goal")).children[0]


def as_json(model):
    def value(item):
        if isinstance(item, list):
            return list(map(value, item))
        return {"set": [[n, n] for n in sorted(item)]} if isinstance(item, frozenset) else item

    kinds = {"x": "int", "b": "bool", "s": "set of int"}
    variables = {name: {"type": kinds[name[0]]} for name in model.domains}
    for name in (name for name in variables if name[0] != "b"):
        variables[name]["domain"] = [[n, n] for n in model.domains[name]]
    constraints = [{"id": name, "args": value(arguments)} for name, arguments in expected(model)[1]]
    solve_item = {"method": model.goal, "objective": model.objective}
    return json.dumps(
        {
            "variables": variables,
            "arrays": {},
            "constraints": constraints,
            "output": model.outputs,
            "solve": solve_item,
        }
    )


@given(SEEDS)
def test_three_readers_give_one_model(seed):
    random = Random(seed)
    model = draw_model(random)
    text = "".join(token + random.choice(SPACES) for token in TOKEN.findall(model.text()))
    assert (
        scanned(text.encode())
        == by_grammar(text)
        == scanned(as_json(model).encode())
        == expected(model)
    )


def mutated(raw, random):
    for _ in range(random.randint(1, 3)):
        start, splinter = random.randrange(len(raw) + 1), random.choice(SPLINTERS)
        inserted = random.choice(
            [b"", bytes([splinter]) if isinstance(splinter, int) else splinter]
        )
        raw = raw[:start] + inserted + raw[start + random.choice([0, 1, 1, 4, 30]) :]
    return raw


def complaint(raw):
    try:
        list(solve(text=raw, time_limit=2000))
    except LazuliError as error:
        message = str(error)
    else:
        return ""
    assert "\n" not in message
    assert "internal error" not in message
    return message


@settings(max_examples=1500)
@given(SEEDS)
def test_the_scanner_rejects_what_the_grammar_does(seed):
    random = Random(seed)
    raw = mutated(draw_model(random).text().encode(), random)
    message = complaint(raw)
    try:
        parser().parse(raw.decode("latin-1"))
    except lark.LarkError:
        assert message
    else:
        assert "syntax error" not in message


@settings(max_examples=400)
@given(SEEDS)
def test_damaged_json_gives_a_result_or_one_line(seed):
    random = Random(seed)
    assert len(complaint(mutated(as_json(draw_model(random)).encode(), random))) < 600
