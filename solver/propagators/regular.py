"""regular, as clauses over the automaton unrolled into layers. Domain consistent."""

from solver.core.literal import FALSE, NONE, TRUE, Literal, View
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.boolean import any_of, post_any
from solver.propagators.problem import Problem
from solver.propagators.table import post_supports
from solver.propagators.values import equals, keep_only


@entry
def post_regular(
    problem: Problem, views: Span[View], moves: Span[int], start: int, accepts: Span[int]
) -> None:
    """Symbols count from zero and states from one; state zero rejects.

    `moves` has a row for each state, and `accepts` a flag for each state, zero included.
    """
    states = len(accepts)
    alive = live_states(problem, views, moves, accepts)
    current = problem.scratch.take(states)
    current[start] = TRUE
    if not alive[start]:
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
    symbols, alive = len(moves) // (states - 1), problem.scratch.take((len(views) + 1) * states)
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
    """Make a Boolean for each move from the current states, which become the next ones."""
    symbols, count = len(moves) // (len(current) - 1), 0
    arcs, labels = problem.scratch.take(len(moves)), problem.scratch.take(len(moves))
    heads = problem.scratch.take(len(moves))
    for state in range(1, len(current)):
        first = count
        for symbol in range(symbols if current[state] != NONE else 0):
            head = moves[(state - 1) * symbols + symbol]
            if alive[head] and problem.contains(view, symbol):
                labels[count], heads[count] = symbol, head
                count += 1
        for arc in range(first, count):
            arcs[arc] = current[state] if count == first + 1 else problem.new_boolean()
            problem.implies(arcs[arc], current[state])
        if current[state] != NONE:
            post_any(problem, arcs.part(first, count - first), current[state])
        current[state] = NONE
    keep_only(problem, view, labels.part(0, count))
    for arc in range(count):
        problem.implies(arcs[arc], equals(problem, view, labels[arc]))
    post_supports(problem, view, labels.part(0, count), arcs.part(0, count))
    order, entering = problem.scratch.take(count), problem.scratch.take(count)
    sort_indices(order, heads.part(0, count))
    first = 0
    for place, arc in enumerate(order):
        entering[place] = arcs[arc]
        if place + 1 == count or heads[order[place + 1]] != heads[arc]:
            current[heads[arc]] = any_of(problem, entering.part(first, place + 1 - first))
            first = place + 1
