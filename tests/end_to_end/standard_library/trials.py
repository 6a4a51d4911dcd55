"""Flattens many calls as one model, and solves the part of the FlatZinc that belongs to each.

A driver takes far longer to read the library than to flatten a call. The calls share no variable,
so their FlatZinc falls apart. The model hands every variable to the predicate `observed`, which has
no body, and so we learn what stands for it after the driver's renaming and simplification.
"""

import functools
import itertools
import re
from collections import defaultdict
from dataclasses import dataclass

from flatzinc import LazuliError, Status, solve
from tests.end_to_end.drivers import FlatteningError
from tests.end_to_end.standard_library.arguments import Constant, Variable, shifted

# For each context: the constraint, and whether it holds given `control` and the call's truth.
CONTEXTS = {
    "root": ("{}", lambda control, holds: holds),
    "negated": ("not ({})", lambda control, holds: not holds),
    "reified": ("control <-> ({})", lambda control, holds: control == holds),
    "implied": ("control -> ({})", lambda control, holds: holds or not control),
}
TYPES = {"int": "var int", "bool": "var bool", "set": "var set of int"}
PRELUDE = 'include "globals.mzn";\n' + "".join(
    f"predicate observed_{kind}(int: trial, int: place, {type_}: x);\n"
    for kind, type_ in TYPES.items()
)
OBSERVATION = re.compile(r"constraint observed_(\w+)\((\d+),(\d+),(.*)\).*;")
DECLARATION = re.compile(r"(?:var|array) [^:]*: *(\w+)")


class Case:
    """A call of a global, and its meaning as a Python function of the arguments in their order.

    A list is an array of integer parameters. `since` is the oldest driver that has the overload.
    """

    def __init__(self, call, meaning, /, since=(2, 6), from_one=False, **arguments):
        self.call, self.meaning, self.since, self.from_one = call, meaning, since, from_one
        self.arguments = {
            name: Constant(given) if isinstance(given, list) else given
            for name, given in arguments.items()
        }
        self.variables = {n: a for n, a in self.arguments.items() if isinstance(a, Variable)}

    def __str__(self):
        declared = (argument.declaration(name, 1) for name, argument in self.variables.items())
        return " ".join([self.call, "with", *declared])

    @functools.cached_property
    def truth(self):
        """Whether the call holds, for every assignment to the cells of its variables."""
        table = {}
        for chosen in itertools.product(*(v.assignments() for v in self.variables.values())):
            cells = iter(chosen)
            values = [
                argument.value(next(cells)) if name in self.variables else argument.value
                for name, argument in self.arguments.items()
            ]
            table[sum(chosen, ())] = bool(self.meaning(*values))
        return table


@dataclass(frozen=True)
class Trial:
    case: Case
    context: str
    first: int

    def __str__(self):
        return f"{self.context}, index sets from {self.first}: {self.case}"

    @property
    def has_control(self):
        return "control" in CONTEXTS[self.context][0]

    def cells(self):
        yield from [("control", Variable("bool"))] * self.has_control
        for name, variable in self.case.variables.items():
            yield from ((cell, variable) for cell in variable.cells(name, self.first))

    def model(self, number):
        items = [a.declaration(name, self.first) for name, a in self.case.arguments.items()]
        items += ["var bool: control;"] * self.has_control
        items.append(f"constraint {CONTEXTS[self.context][0].format(self.case.call)};")
        observed = []
        for cell, variable in self.cells():
            if variable.is_optional:
                observed += [("bool", f"occurs({cell})"), (variable.kind, f"deopt({cell})")]
            else:
                observed.append((variable.kind, cell))
        items += [
            f"constraint observed_{kind}({number}, {place}, {expression});"
            for place, (kind, expression) in enumerate(observed)
        ]
        names = "|".join(["control", *self.case.arguments])
        return re.sub(rf"\b({names})\b(?!\()", rf"\1_{number}", "\n".join(items)) + "\n"

    def expected(self):
        allows = CONTEXTS[self.context][1]
        controls = [(False,), (True,)] if self.has_control else [()]
        return {
            control + cells
            for cells, holds in self.case.truth.items()
            for control in controls
            if allows(any(control), holds)
        }

    def solutions(self, flatzinc):
        *results, final = solve(text=flatzinc, all_solutions=True)
        assert final.status in (Status.ALL_SOLUTIONS, Status.UNSATISFIABLE)
        layout = [(v.is_optional, v.offset(self.first)) for _, v in self.cells()]
        found = set()
        for result in results:
            values, cells = iter(result.values.values()), []
            for is_optional, offset in layout:
                occurs = next(values) if is_optional else True
                value = next(values)
                cells.append(shifted(value, -offset) if occurs else None)
            found.add(tuple(cells))
        return found


def parts(flatzinc, count):
    """The FlatZinc of each trial, with what it observes as its output."""
    lines = [
        re.sub(r":: *output_(var|array\(.*?\))", "", line)
        for line in flatzinc.splitlines()
        if line.startswith(("var ", "array ", "constraint "))
    ]
    tables = {DECLARATION.match(line)[1] for line in lines if re.match(r"array \S+ of [^v]", line)}
    declared = {found[1] for line in lines if (found := DECLARATION.match(line))}
    mentions = [declared.intersection(re.findall(r"\w+", line)) for line in lines]
    lines_with, observations = defaultdict(list), defaultdict(list)
    for row, line in enumerate(lines):
        for name in mentions[row]:
            # Trials share arrays of parameters, which lead only to their own declarations.
            if name not in tables or not lines_with[name]:
                lines_with[name].append(row)
        if found := OBSERVATION.fullmatch(line):
            observations[int(found[2])].append((int(found[3]), found[1], found[4], row))
    for number in range(count):
        own = sorted(observations[number])
        rows = {row for *_, row in own}
        waiting = list(rows)
        while waiting:
            reached = {row for name in mentions[waiting.pop()] for row in lines_with[name]} - rows
            rows |= reached
            waiting += reached
        kept = [lines[row] for row in sorted(rows) if not OBSERVATION.fullmatch(lines[row])]
        outputs = [
            f"{TYPES[kind]}: observed_{place:03} :: output_var = {value};"
            for place, kind, value, _ in own
        ]
        items = sorted([*kept, *outputs], key=lambda item: item.startswith("constraint"))
        yield "\n".join([*items, "solve satisfy;"]) if own else None


def faults(driver, trials):
    """What goes wrong, by trial. A batch that does not flatten is halved to find the culprit."""
    model = PRELUDE + "".join(trial.model(number) for number, trial in enumerate(trials))
    try:
        flat = list(parts(driver.flatten(model), len(trials)))
        if None in flat:
            raise FlatteningError("the driver finds no solution")
    except FlatteningError as error:
        if len(trials) == 1:
            return {trials[0]: str(error)}
        middle = len(trials) // 2
        return faults(driver, trials[:middle]) | faults(driver, trials[middle:])
    found = {}
    for trial, flatzinc in zip(trials, flat, strict=True):
        try:
            solutions, expected = trial.solutions(flatzinc), trial.expected()
        except LazuliError as error:
            found[trial] = str(error)
            continue
        if solutions != expected:
            lost, wrong = list(expected - solutions), list(solutions - expected)
            found[trial] = f"{len(lost)} lost, as {lost[:2]}; {len(wrong)} wrong, as {wrong[:2]}"
    return found
