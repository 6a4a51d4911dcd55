"""When the linear relaxation is built. Its code is imported only then."""

from solver.core.literal import INFINITY
from solver.loading.loader import Loader
from solver.model.constraint import Kind
from solver.model.model import Model
from solver.native import entry
from solver.options import Options
from solver.search.state import Solver
from solver.strategies.driver import Driver, Steps

# With any of these the LP is seldom strong, so it waits until the run has proved to be long.
POORLY_RELAXED = (
    Kind.QUOTIENT,
    Kind.REMAINDER,
    Kind.POWER,
    Kind.ARG_MAX,
    Kind.AUTOMATON,
    Kind.DISJUNCTIVE,
    Kind.CUMULATIVE,
    Kind.RECTANGLES,
)
FEWEST_COSTS = 5  # terms of an objective that the LP is likely to bound well
MOST_WEAK = 0.1  # as a share of the constraints of a model that is mostly linear
OPERANDS_PER_DELAY = 200_000  # a larger model waits longer, as it takes longer to relax
ROOT_WORK = 3_000_000  # that the root gets before the LP is rationed


def lp_due_at(solver: Solver, options: Options, loader: Loader | None) -> int:
    """The work after which the relaxation is to be built."""
    if options.lp == "off" or loader is None:
        return INFINITY
    if options.lp == "on" or solver.lp.is_attached:
        return 0
    model, thresholds = loader.model, solver.engine.thresholds
    delay = (
        thresholds.lp_delay_if_linear if is_mostly_linear(solver, model) else thresholds.lp_delay
    )
    return delay + delay * len(model.operands) // OPERANDS_PER_DELAY


def is_mostly_linear(solver: Solver, model: Model) -> bool:
    kinds = model.kinds_present()
    return (
        len(solver.objective_terms) >= FEWEST_COSTS
        and not any(kinds >> kind & 1 for kind in POORLY_RELAXED)
        and count_weak(model) <= MOST_WEAK * len(model.constraints)
    )


def lp_may_steer(solver: Solver, options: Options) -> bool:
    """Otherwise it only prunes the search that was asked for."""
    is_open = options.search_strategy == "auto" and not len(solver.annotation.items)
    is_mix = options.free_search and options.search_strategy != "annotation"
    return options.stores_nogoods and (is_open or is_mix)


def start_pruning(driver: Driver, options: Options, loader: Loader | None) -> Steps[None]:
    """From now on the LP prunes in every search: always if it is on, and otherwise as it pays."""
    from solver.strategies.lp import build

    assert loader is not None
    hook = driver.solver.lp
    if not hook.is_attached:
        yield from build(driver, options, loader)
    driver.restart()
    hook.is_active = True
    if options.lp == "auto":
        yield from driver.explore(0, until=driver.engine.work + ROOT_WORK)
        hook.is_rationed = True


@entry
def count_weak(model: Model) -> int:
    """The constraints whose rows say much less than they do."""
    count = 0
    for constraint in model.constraints:
        kind = constraint.kind
        if constraint.is_sum() or constraint.is_over_literals():
            is_weak = not constraint.is_unconditional() or kind == Kind.DISEQUATION
            count += is_weak and constraint.size > 1
        elif constraint.is_function():
            count += kind != Kind.LOOKUP and kind != Kind.ONE_HOT
        else:
            count += kind == Kind.TABLE
    return count
