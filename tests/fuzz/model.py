"""A model as plain data, its FlatZinc, and its solutions by enumeration.

An argument is a variable's name, a number, a Boolean, a frozenset, or a list of those.
"""

import itertools
from dataclasses import dataclass, field

from tests.fuzz.meaning import meaning


class TooLargeError(Exception):
    pass


def spell(value):
    if isinstance(value, list):
        return "[" + ", ".join(map(spell, value)) + "]"
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def names_in(arguments):
    flat = (item for part in arguments for item in (part if isinstance(part, list) else [part]))
    return list(dict.fromkeys(item for item in flat if isinstance(item, str)))


def evaluate(argument, values):
    if isinstance(argument, list):
        return [values[item] if isinstance(item, str) else item for item in argument]
    return values[argument] if isinstance(argument, str) else argument


@dataclass
class Model:
    domains: dict  # a name starts with x for an integer, b for a Boolean and s for a set
    constraints: list  # of (name, arguments, annotation)
    outputs: list
    goal: str = "satisfy"
    objective: str = ""
    definition: list = field(default_factory=list)  # of the objective: weights and names
    annotation: str = ""
    options: dict = field(default_factory=dict)

    def values_of(self, name):
        domain = self.domains[name]
        if name[0] != "s":
            return domain
        sizes = range(len(domain) + 1)
        return [
            frozenset(chosen) for size in sizes for chosen in itertools.combinations(domain, size)
        ]

    def declaration(self, name):
        if isinstance(domain := self.domains[name], range):
            return f"var {domain.start}..{domain.stop - 1}: {name}"
        kind = {"b": "bool", "x": "{}", "s": "set of {}"}[name[0]]
        return f"var {kind.format(spell(frozenset(self.domains[name])))}: {name}"

    def objective_constraint(self):
        weights, names = ([term[side] for term in self.definition] for side in (0, 1))
        return (
            [("int_lin_eq", [[*weights, -1], [*names, self.objective], 0], "")]
            if self.objective
            else []
        )

    def text(self):
        lines = [
            self.declaration(name) + " :: output_var" * (name in self.outputs)
            for name in self.domains
        ]
        for name, arguments, annotation in self.constraints + self.objective_constraint():
            lines.append(f"constraint {name}({', '.join(map(spell, arguments))}){annotation}")
        lines.append(f"solve {self.annotation} {self.goal} {self.objective}")
        return "".join(f"{line};\n" for line in lines)

    def solutions(self, budget=200_000):
        """Every assignment of all the variables."""
        order = names_in(
            [names_in(arguments) for _, arguments, _ in self.constraints] + list(self.domains)
        )
        order = [name for name in order if name != self.objective]
        checks = [[] for _ in range(len(order) + 1)]
        for name, arguments, _ in self.constraints:
            depth = max((order.index(item) + 1 for item in names_in(arguments)), default=0)
            checks[depth].append((meaning(name, len(arguments)), arguments))
        choices, values, found = [self.values_of(name) for name in order], {}, []

        def descend(depth):
            nonlocal budget
            budget -= 1
            if budget < 0:
                raise TooLargeError
            for holds, arguments in checks[depth]:
                if not holds(*[evaluate(argument, values) for argument in arguments]):
                    return
            if depth == len(order):
                total = sum(weight * values[name] for weight, name in self.definition)
                found.append(values | {self.objective: total})
                return
            for value in choices[depth]:
                values[order[depth]] = value
                descend(depth + 1)

        descend(0)
        return found

    def shown(self, values):
        return tuple(values[name] for name in self.outputs)
