"""The one table of constraints: their arguments, and how each is posted, checked and bounded.

Functions are named as `module.function` and imported on demand, so that a run loads only the
compiled units that its model needs.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flatzinc.reader.call import Control, Relation, Stage


class Definition(NamedTuple):
    parameters: str  # arrays that name their length, as in `int[n]`, must agree on it
    post: str  # in flatzinc.posting
    holds: str  # in flatzinc.checks
    narrow: str = ""  # in flatzinc.posting.ranges
    stage: Stage = Stage.BOUNDS
    variant: int = 0
    relation: Relation = Relation.NONE
    control: Control = Control.ABSENT


Row = tuple[str, Definition]
INT, BOOL, SET, INTS, BOOLS = "var int", "var bool", "var set", "var int[]", "var bool[]"
TASKS = "var int[n], var int[n]"


def controlled(name: str, plain: Definition, *spellings: str) -> Iterator[Row]:
    """A constraint with its `_reif` and `_imp` forms. Other spellings stand for `_reif`."""
    yield name, plain
    stage = Stage.LAST if plain.relation else plain.stage
    longer = plain._replace(parameters=f"{plain.parameters}, {BOOL}", narrow="", stage=stage)
    for spelling in (f"{name}_reif", *spellings):
        yield spelling, longer._replace(control=Control.EQUIVALENT)
    yield f"{name}_imp", longer._replace(control=Control.IMPLYING)


def comparisons() -> Iterator[Row]:
    for relation in list(Relation)[1:]:
        suffix = relation.name.lower()
        stage = Stage.LAST if relation == Relation.NE else Stage.BOUNDS
        pair = Definition(
            f"{INT}, {INT}", "comparisons.post_sum", "builtins.compares", "narrow_sum", stage
        )._replace(relation=relation)
        yield from controlled(f"int_{suffix}", pair)
        for kind in ("int", "bool"):
            linear = pair._replace(parameters=f"int[n], var {kind}[n], {INT}")
            yield from controlled(f"{kind}_lin_{suffix}", linear)
        boolean = pair._replace(parameters=f"{BOOL}, {BOOL}", post="booleans.post_pair", narrow="")
        yield from controlled(f"bool_{suffix}", boolean)
        if relation == Relation.EQ:
            yield "bool2int", pair._replace(parameters=f"{BOOL}, {INT}")
            yield from controlled("int_plus", pair._replace(parameters=f"{INT}, {INT}, {INT}"))
        elif relation == Relation.NE:
            yield from controlled("bool_not", boolean)
            yield from controlled("bool_xor", boolean, "bool_xor")


def connectives() -> Iterator[Row]:
    clause = Definition(f"{BOOLS}, {BOOLS}", "booleans.post_clause", "builtins.clause_holds")
    yield from controlled("bool_clause", clause)
    for name, is_all in (("or", False), ("and", True)):
        junction = Definition(
            BOOLS, "booleans.post_junction", "builtins.junction_holds", variant=is_all
        )
        yield from controlled(f"array_bool_{name}", junction, f"array_bool_{name}")
        pair = junction._replace(parameters=f"{BOOL}, {BOOL}")
        yield from controlled(f"bool_{name}", pair, f"bool_{name}")
    yield from controlled(
        "array_bool_xor", Definition(BOOLS, "booleans.post_odd", "builtins.is_odd")
    )


def function(
    parameters: str, name: str, variant: int = 0, stage: Stage = Stage.BOUNDS
) -> Definition:
    post, holds = f"arithmetic.post_{name}", f"builtins.is_{name}"
    return Definition(parameters, post, holds, f"narrow_{name}", stage, variant)


def functions() -> Iterator[Row]:
    three = f"{INT}, {INT}, {INT}"
    yield "int_abs", function(f"{INT}, {INT}", "abs")
    yield "int_times", function(three, "times")
    yield "int_div", function(three, "div")
    yield "int_mod", function(three, "mod")
    yield "int_pow", function(three, "pow")
    yield "int_pow_fixed", function(three, "pow")
    for name, sign in (("min", 1), ("max", -1)):
        yield f"int_{name}", function(three, "extreme", sign)
        yield f"array_int_{name}imum", function(f"{INT}, {INTS}", "extreme", sign)
    for kind in ("int", "bool"):
        parameters = f"{INT}, var {kind}[], var {kind}"
        yield f"array_{kind}_element", function(parameters, "item", stage=Stage.VALUES)
        yield f"array_var_{kind}_element", function(parameters, "item", stage=Stage.LAST)


def set_constraints() -> Iterator[Row]:
    def on_sets(parameters: str, name: str, variant: int = 0, narrow: str = "") -> Definition:
        post, holds = f"sets.post_{name}", f"sets.{name}_holds"
        return Definition(parameters, post, holds, narrow, Stage.BOUNDS, variant)

    two = f"{SET}, {SET}"
    yield from controlled("set_in", on_sets(f"{INT}, {SET}", "member", narrow="narrow_member"))
    yield "set_card", on_sets(f"{SET}, {INT}", "size", narrow="narrow_size")
    # A variant is a truth table: bit 2a + b is for a value in the first set if a, the second if b.
    for name, forbidden in (("subset", 0b0100), ("superset", 0b0010), ("eq", 0b0110)):
        yield from controlled(f"set_{name}", on_sets(two, "nowhere", forbidden))
    yield from controlled("set_ne", on_sets(two, "somewhere", 0b0110))
    for name, kept in (
        ("union", 0b1110),
        ("intersect", 0b1000),
        ("diff", 0b0100),
        ("symdiff", 0b0110),
    ):
        yield f"set_{name}", on_sets(f"{two}, {SET}", "operation", kept)
    for name, strict in (("le", False), ("lt", True)):
        yield from controlled(f"set_{name}", on_sets(two, "order", strict))
    for name in ("array_set_element", "array_var_set_element"):
        yield name, on_sets(f"{INT}, var set[], {SET}", "item", narrow="narrow_index")


def global_constraints() -> Iterator[Row]:
    def define(parameters: str, name: str, variant: int = 0, module: str = "globals") -> Definition:
        post, holds = f"{module}.post_{name}", f"globals.{name}_holds"
        return Definition(parameters, post, holds, "", Stage.VALUES, variant)

    def counting(parameters: str, name: str) -> Definition:
        return define(parameters, name, module="counts")._replace(narrow="narrow_counts")

    yield "fzn_all_different_int", define(INTS, "distinct")
    yield "all_different_int", define(INTS, "distinct")
    yield "fzn_alldifferent_except_0", define(INTS, "distinct_but_zero")
    yield "lazuli_inverse", define(f"{INTS}, int, {INTS}, int", "inverses")
    yield "lazuli_circuit", define(f"{INTS}, int", "tour", False)
    yield "lazuli_subcircuit", define(f"{INTS}, int", "tour", True)
    yield from controlled("lazuli_table", define(f"{INTS}, int[]", "rows"))
    yield "lazuli_regular", define(f"{INTS}, int, int, int[], int, set", "automaton")
    for kind in ("int", "bool"):
        yield f"fzn_lex_less_{kind}", define(f"{INTS}, {INTS}", "lex", True)
        yield f"fzn_lex_lesseq_{kind}", define(f"{INTS}, {INTS}", "lex", False)
    yield "fzn_value_precede_chain_int", define(f"int[], {INTS}", "precedence")
    yield "lazuli_arg_max", define(f"{INTS}, int, {INT}", "argument", 1)
    yield "lazuli_arg_min", define(f"{INTS}, int, {INT}", "argument", -1)
    yield "fzn_count_eq", counting(f"{INTS}, {INT}, {INT}", "occurrences")
    yield "fzn_global_cardinality", counting(f"{INTS}, int[n], var int[n]", "cover")
    yield "lazuli_nvalue", counting(f"{INTS}, {INT}", "variety")
    yield (
        "lazuli_bin_packing_load",
        define(f"{INTS}, int, var int[n], int[n]", "loads", 0, "counts"),
    )
    for suffix, presences in (("", ""), ("_opt", ", var bool[n]")):
        prefix = "lazuli" if suffix else "fzn"
        for name, strict in (("disjunctive", False), ("disjunctive_strict", True)):
            yield (
                f"{prefix}_{name}{suffix}",
                define(TASKS + presences, "machine", strict, "scheduling"),
            )
        parameters = f"{TASKS}, var int[n], {INT}{presences}"
        yield f"{prefix}_cumulative{suffix}", define(parameters, "resource", 0, "scheduling")
    yield "fzn_diffn", define(f"{TASKS}, {TASKS}", "packing", 0, "scheduling")


def search_constraints() -> Iterator[Row]:
    def define(parameters: str, holds: str = "builtins.always") -> Definition:
        return Definition(parameters, "", holds, stage=Stage.SEARCH)

    yield "fzn_assume", define(BOOLS, "builtins.junction_holds")._replace(variant=True)
    yield "lazuli_parameter", define(f"{INT}, int", "builtins.is_same")
    yield "fzn_on_restart_status", define(INT)
    yield "fzn_on_restart_complete", define(BOOL)
    yield "fzn_on_restart_uniform_int", define(f"int, int, {INT}")
    for kind in ("int", "bool"):
        yield f"fzn_on_restart_sol_{kind}", define(f"var {kind}, var {kind}")
        yield f"fzn_on_restart_last_val_{kind}", define(f"var {kind}, var {kind}")


GROUPS = (
    comparisons,
    connectives,
    functions,
    set_constraints,
    global_constraints,
    search_constraints,
)
TABLE: dict[str, dict[int, Definition]] = {}
"""By name, and then by the number of arguments."""

for _group in GROUPS:
    for _name, _definition in _group():
        TABLE.setdefault(_name, {})[_definition.parameters.count(",") + 1] = _definition
