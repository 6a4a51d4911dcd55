"""regular, as clauses over the automaton unrolled into layers. Domain consistent."""

from solver.core.literal import FALSE, NONE, TRUE, Literal, View, negate
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.boolean import any_of, post_any
from solver.propagators.problem import Problem
from solver.propagators.values import equals

FEW_SYMBOLS = 2  # that an arc rules out by binary clauses, in place of naming all its own


@entry
def post_regular(
    problem: Problem, views: Span[View], moves: Span[int], start: int, accepts: Span[int]
) -> None:
    """Symbols count from zero and states from one; state zero rejects.

    `moves` has a row for each state, and `accepts` a flag for each state, zero included.
    """
    states = len(accepts)
    for view in views:
        problem.require_between(view, 0, len(moves) // (states - 1) - 1)
    alive = live_states(problem, views, moves, accepts)
    current = problem.scratch.take_literals(states)
    current[start] = TRUE
    if not alive[start] or problem.failed:
        problem.require(FALSE)
        return
    for layer, view in enumerate(views):
        used = problem.scratch.used
        post_layer(problem, view, moves, current, alive.part((layer + 1) * states, states))
        problem.scratch.used = used


def live_states(
    problem: Problem, views: Span[View], moves: Span[int], accepts: Span[int]
) -> Span[int]:
    """For each layer and state, whether an accepting state can still be reached."""
    states = len(accepts)
    symbols = len(moves) // (states - 1)
    alive = problem.scratch.take((len(views) + 1) * states)
    for state in range(1, states):
        alive[len(views) * states + state] = accepts[state]
    for layer in range(len(views) - 1, -1, -1):
        for symbol in range(symbols):
            if problem.contains(views[layer], symbol):
                for state in range(1, states):
                    following = moves[(state - 1) * symbols + symbol]
                    alive[layer * states + state] |= alive[(layer + 1) * states + following]
    return alive


def post_layer(
    problem: Problem, view: View, moves: Span[int], current: Span[Literal], alive: Span[int]
) -> None:
    """Make a Boolean for each pair of states with a move between them. The heads become current."""
    symbols, count = len(moves) // (len(current) - 1), 0
    arcs = problem.scratch.take_literals(len(moves))
    heads = problem.scratch.take(len(moves))
    arc_of = problem.scratch.take_literals(len(moves))  # by symbol, and then by state
    taken = problem.scratch.take_literals(symbols)
    arc_to = problem.scratch.take_literals(len(current))
    for symbol in range(symbols):
        taken[symbol] = equals(problem, view, symbol)
    for state in range(1, len(current)):
        if current[state] == NONE:
            continue
        row, first = moves.part((state - 1) * symbols, symbols), count
        for symbol, head in enumerate(row):
            if alive[head] and not problem.is_false(taken[symbol]) and arc_to[head] == NONE:
                heads[count], arc_to[head], count = head, TRUE, count + 1
        for arc in range(first, count):
            arcs[arc] = current[state] if count == first + 1 else problem.new_boolean()
            arc_to[heads[arc]] = arcs[arc]
            problem.implies(arcs[arc], current[state])
            post_labels(problem, arcs[arc], row, heads[arc], taken)
        post_any(problem, arcs.part(first, count - first), current[state])
        for symbol, head in enumerate(row):
            arc_of[symbol * (len(current) - 1) + state - 1] = arc_to[head]
        for head in heads.part(first, count - first):
            arc_to[head] = NONE
        current[state] = NONE
    for symbol in range(symbols):
        for arc in arc_of.part(symbol * (len(current) - 1), len(current) - 1):
            if arc != NONE:
                problem.draft.push(arc)
        problem.draft.push(negate(taken[symbol]))
        problem.post_draft()
    enter_states(problem, arcs.part(0, count), heads.part(0, count), current)


def post_labels(
    problem: Problem, arc: Literal, row: Span[int], head: int, taken: Span[Literal]
) -> None:
    """An arc needs one of its symbols. If it has most of them, it rules out the others instead."""
    own = others = 0
    for symbol, target in enumerate(row):
        if not problem.is_false(taken[symbol]):
            own, others = own + (target == head), others + (target != head)
    rules_out = others <= FEW_SYMBOLS < own
    for symbol, target in enumerate(row):
        if rules_out and target != head:
            problem.implies(arc, negate(taken[symbol]))
        elif target == head and not rules_out:
            problem.draft.push(taken[symbol])
    if not rules_out:
        problem.draft.push(negate(arc))
        problem.post_draft()


def enter_states(
    problem: Problem, arcs: Span[Literal], heads: Span[int], states: Span[Literal]
) -> None:
    order = problem.scratch.take(len(arcs))
    entering = problem.scratch.take_literals(len(arcs))
    sort_indices(order, heads)
    first = 0
    for place, arc in enumerate(order):
        entering[place] = arcs[arc]
        if place + 1 == len(arcs) or heads[order[place + 1]] != heads[arc]:
            states[heads[arc]] = any_of(problem, entering.part(first, place + 1 - first))
            first = place + 1
