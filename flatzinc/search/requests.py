"""Reads the annotations of the solve item."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from flatzinc.constraints.parsed import Parsed
from flatzinc.reader.annotations import Annotation, Call, Operands, annotation_at
from flatzinc.reader.columns import FlatModel, Operand, Type, index_of, is_variable
from flatzinc.reader.members import members_of, membership, universe_of
from solver.search.annotation import ValueChoice, VariableChoice
from solver.search.restarts import Schedule
from solver.strategies.configure import RestartPlan

HARMLESS = frozenset(
    [
        "add_to_output",
        "bounds",
        "bounds_propagation",
        "computed_domain",
        "constraint_name",
        "defines_var",
        "doc_comment",
        "domain",
        "domain_change_constraint",
        "domain_propagation",
        "empty_annotation",
        "expression_name",
        "is_defined_var",
        "is_reverse_map",
        "maybe_partial",
        "no_cse",
        "no_output",
        "output",
        "output_array",
        "output_only",
        "output_var",
        "value_propagation",
        "var_is_introduced",
    ]
)
HARMLESS_PREFIXES = ("mzn_", "ctx_", "promise_")
SYNONYMS = {"indomain": "indomain_min", "impact": "dom_w_deg"}
ON_MEMBERS = {  # for a set: whether to start from the highest value, and whether to include it
    "indomain": (False, True),
    "indomain_min": (False, True),
    "indomain_max": (True, True),
    "outdomain_min": (False, False),
    "outdomain_max": (True, False),
}


class Group(NamedTuple):
    operands: list[Operand]
    variables: VariableChoice
    values: ValueChoice


@dataclass(eq=False, repr=False)
class Requests:
    groups: list[Group] = field(default_factory=list)
    warm_start: list[tuple[Operand, int]] = field(default_factory=list)
    restarts: RestartPlan | None = None
    relaxed: list[Operand] = field(default_factory=list)  # by relax_and_reconstruct
    kept_share: float = 0.0

    @property
    def branching(self) -> list[Operand]:
        return [operand for group in self.groups for operand in group.operands]

    @property
    def decisions(self) -> list[Operand]:
        """What a neighbourhood keeps or frees; none if the model does not say."""
        return self.relaxed or self.branching


def read_requests(parsed: Parsed, warn: Callable[[str], None]) -> Requests:
    model, reader = parsed.model, _Reader(parsed.model)
    for symbol in model.annotation_names:
        name = model.name_of(symbol)
        if name not in HARMLESS and not name.startswith(HARMLESS_PREFIXES):
            reader.ignored[name] = model.symbols[symbol].annotation_line
    for node in model.solve_annotations:
        reader.read(annotation_at(model, node))
    for name, line in reader.ignored.items():
        warn(f"{parsed.origin.at(line)}: ignoring unknown or malformed annotation {name[:100]}")
    return reader.requests


class _Reader:
    def __init__(self, model: FlatModel) -> None:
        self.model, self.requests = model, Requests()
        self.ignored: dict[str, int] = {}

    def ignore(self, name: str) -> None:
        if name not in HARMLESS and not name.startswith(HARMLESS_PREFIXES):
            self.ignored.setdefault(name, self.model.solve_line)

    def read(self, annotation: Annotation) -> None:
        requests = self.requests
        match annotation:
            case Call("seq_search" | "warm_start_array", [list(parts)]):
                for part in parts:
                    self.read(part)
            case Call("seq_search" | "warm_start_array", [Operands(_, [])]):
                pass
            case Call(
                "int_search" | "bool_search",
                [Operands(kind, operands), Call(first), Call(second), *_],
            ) if kind != Type.SET:
                variables = VariableChoice(self.choice(VariableChoice, first))
                requests.groups.append(
                    Group(operands, variables, ValueChoice(self.choice(ValueChoice, second)))
                )
            case Call("set_search", [sets, Call(first), Call(second), *_]):
                self.set_search(self.operands_in(sets, Type.SET), first, second)
            case Call("warm_start", [Operands(Type.SET, sets), values]):
                for operand, value in zip(sets, self.operands_in(values, Type.SET), strict=False):
                    requests.warm_start += self.members_with_values(operand, value)
            case Call("warm_start", [Operands(_, operands), Operands(_, values)]):
                requests.warm_start += self.with_values(operands, values)
            case Call(
                "relax_and_reconstruct", [Operands(kind, operands), Operands(_, [percent]), *rest]
            ) if kind != Type.SET:
                requests.relaxed = operands
                requests.kept_share = min(max(index_of(percent), 1), 99) / 100
                for initial in rest:
                    requests.warm_start += self.with_values(
                        operands, self.operands_in(initial, Type.INT)
                    )
            case Call("restart_none", []):
                requests.restarts = RestartPlan(Schedule.NONE, 1)
            case Call(
                "restart_luby" | "restart_linear" | "restart_constant" as name,
                [Operands(_, [scale])],
            ):
                requests.restarts = RestartPlan(Schedule[name[8:].upper()], _scale(scale))
            case Call("restart_geometric", [base, Operands(_, [scale])]):
                requests.restarts = RestartPlan(Schedule.GEOMETRIC, _scale(scale), _base(base))
            case Call(name, _):
                self.ignore(name)

    def choice(self, kind: type[VariableChoice] | type[ValueChoice], name: str) -> int:
        member = kind.__members__.get(SYNONYMS.get(name, name).upper())
        if member is None:
            self.ignore(name)
        return member or 0

    def operands_in(self, annotation: Annotation, kind: Type) -> list[Operand]:
        parts = annotation if isinstance(annotation, list) else [annotation]
        typed = [part for part in parts if isinstance(part, Operands) and part.type == kind]
        return [operand for part in typed for operand in part.operands]

    def with_values(
        self, operands: list[Operand], values: list[Operand]
    ) -> Iterator[tuple[Operand, int]]:
        for operand, value in zip(operands, values, strict=False):
            if is_variable(operand) and not is_variable(value):
                yield operand, index_of(value)

    def members_with_values(
        self, operand: Operand, value: Operand
    ) -> Iterator[tuple[Operand, int]]:
        if is_variable(operand) and not is_variable(value):
            for element in self.model.elements_of(universe_of(self.model, operand)):
                member = membership(self.model, operand, element)
                yield member, self.model.set_contains(index_of(value), element)

    def set_search(self, sets: list[Operand], variables: str, values: str) -> None:
        """The sets are ordered once, by their declared universes, and decided one after another."""
        if values not in ON_MEMBERS:
            self.ignore(values)
        is_descending, includes = ON_MEMBERS.get(values, (False, True))
        choice = VariableChoice(self.choice(VariableChoice, variables))
        members = [members_of(self.model, operand) for operand in sets]
        if choice in (VariableChoice.FIRST_FAIL, VariableChoice.ANTI_FIRST_FAIL):
            members.sort(key=len, reverse=choice == VariableChoice.ANTI_FIRST_FAIL)
        operands = [member for own in members for member in (own[::-1] if is_descending else own)]
        value = ValueChoice.INDOMAIN_MAX if includes else ValueChoice.INDOMAIN_MIN
        self.requests.groups.append(Group(operands, VariableChoice.INPUT_ORDER, value))


def _scale(operand: Operand) -> int:
    return min(max(index_of(operand), 1), 2**31)


def _base(annotation: Annotation) -> float:
    match annotation:
        case Operands(Type.INT, [base]):
            return max(index_of(base), 1.01)
        case str(text) if not text.startswith('"'):
            return min(max(float(text), 1.01), 1e6)
    return 1.5
