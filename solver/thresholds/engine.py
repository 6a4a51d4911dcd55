"""Thresholds of the core, and of the propagators on values and sums."""

from typing import Annotated

from solver.native import Struct
from solver.thresholds.size import Size


class EngineThresholds(Struct):
    # Watches on one side of an integer that are kept in one list.
    most_unsplit: Annotated[int, Size(8, lowest=0)]
    # Watch lists of one side of a variable. A wider domain shares each among several values.
    most_slots: Annotated[int, Size(1024, lowest=1)]
    # Activities of one variable, shared in the same way.
    most_choices: Annotated[int, Size(256, lowest=1)]
    # Work after which propagation pauses: a few milliseconds.
    longest_propagation: Annotated[int, Size(1_000_000, lowest=20)]
    # Entries of one propagation before a slow cycle is looked for.
    first_cycle_check: Annotated[int, Size(256, lowest=1)]
    # Entries between two such looks. A propagation with twice as many has its trail compacted.
    longest_review: Annotated[int, Size(400_000, lowest=1)]
    # Rises of a bound between two such looks that make it a suspect.
    fewest_laps: Annotated[int, Size(6, lowest=1)]
    # Arity beyond which minimisation asks for no lazy reason: it is dear, and seldom helps.
    largest_explained: Annotated[int, Size(40, lowest=0)]
    # Literals of an at-most-one that is posted as binary clauses.
    most_pairwise: Annotated[int, Size(12, lowest=1)]
    # Values of a domain that gets a literal for each.
    most_encoded: Annotated[int, Size(2000, lowest=1)]
    # Pairs of a variable and a value in an all_different or inverse that get literals at once.
    most_all_different_pairs: Annotated[int, Size(300_000, lowest=0)]
    # Booleans for values that are made during the search, each of which stays for good.
    most_equalities_in_search: Annotated[int, Size(300_000, lowest=0)]
    # Variables of the engine, beyond which a disequality gets its literals only when it needs them.
    most_variables_to_encode: Annotated[int, Size(300_000, lowest=0)]
    # Terms of a sum that are scanned one by one, and not in blocks with vector instructions.
    most_terms_unblocked: Annotated[int, Size(32, lowest=0)]
    # Values for which a disequality of two variables is a clause each, and not a propagator.
    most_not_equal_clauses: Annotated[int, Size(32, lowest=0)]
    # Width up to which the propagator of a disequality gets a literal for each value at once.
    widest_not_equal_encoded: Annotated[int, Size(300, lowest=0)]
    # Values that an equation of two variables carries across by clauses.
    most_equation_channelled: Annotated[int, Size(32, lowest=0)]
    # Pairs of an index and a value of the result that an element carries across.
    most_element_channelled: Annotated[int, Size(2000, lowest=0)]
    # Cells of a two-dimensional access whose index is kept domain consistent.
    most_cells: Annotated[int, Size(5000, lowest=0)]
    # Edges of one side that a new difference is compared with.
    most_edges_compared: Annotated[int, Size(100, lowest=0)]
    # Values of a key or an index that get a literal each, even if they come in long runs.
    most_values_despite_runs: Annotated[int, Size(200, lowest=0)]
    # Values in a run, on average, from which on each run gets a literal and not each value.
    shortest_mean_run: Annotated[int, Size(16, lowest=1)]
    # Rows of a table that is posted as clauses.
    most_rows_as_clauses: Annotated[int, Size(16, lowest=0)]
    # Bitsets of a table, one for each value. More take more memory than clauses.
    most_bitsets: Annotated[int, Size(4000, lowest=0)]
    # Words compared for one greedy choice of a table's cover, which beyond that takes one pass.
    most_words_compared: Annotated[int, Size(3000, lowest=0)]
