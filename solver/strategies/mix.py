"""Chooses the arms for an optimisation problem, and shares the work among them."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import KW_ONLY, dataclass

from solver.core.literal import INFINITY
from solver.options import Options
from solver.search.state import Guidance
from solver.strategies.arms import (
    Arm,
    BoundProbe,
    CoreSearch,
    Lookahead,
    NeighbourhoodSearch,
    TreeSearch,
)
from solver.strategies.driver import Driver, Steps
from solver.strategies.relaxing import is_mostly_linear, lp_due_at, lp_may_steer, start_pruning
from solver.strategies.wishes import Wishes, start_warm

EPISODE = 400  # conflicts
LP_GRANT = 12_000_000  # enough work for a first dive, on a model that is mostly linear
BOUNDING = ("core", "probe", "lp")  # the arms that count a higher bound as progress
EPISODE_OVERHEAD = 20_000  # the work that stands for the Python around an episode


@dataclass(eq=False, repr=False)
class Account:
    """An arm's claim on the work. Progress raises its weight, and failure lets it sink."""

    make: Callable[[], Arm]
    _: KW_ONLY
    weight: float  # against tree search, which has 1
    lowest: float
    highest: float
    used: float = 0.0
    arm: Arm | None = None
    worth: Callable[[], float] | None = None  # tells `lowest`, if the arm can judge that itself

    def charge(self, work: int, made_progress: bool, total: int) -> None:
        if self.worth is not None:
            self.lowest = self.worth()
            self.weight = max(self.weight, self.lowest)
        self.used += work / self.weight
        if made_progress:
            self.weight = min(2 * self.weight + 0.1, self.highest)
        else:  # by half for each tenth of the run so far
            self.weight = max(self.weight * 0.5 ** (10 * work / total), self.lowest)


def steady(make: Callable[[], Arm], *, weight: float) -> Account:
    return Account(make, weight=weight, lowest=weight, highest=weight)


def optimise(driver: Driver, options: Options, wishes: Wishes) -> Steps[None]:
    others = list(extra_accounts(driver, options, wishes)) if options.stores_nogoods else []
    is_alone = not (others or driver.at_root or driver.solver.lookahead_candidates)
    tree = TreeSearch(driver, EPISODE if options.stores_nogoods and not is_alone else INFINITY)
    searching = steady(lambda: tree, weight=1.0)
    starters = [searching]  # they need no solution to start from
    tree.until = lp_due_at(driver.solver, options, wishes.loader)
    yield from start_warm(driver, wishes)
    yield from driver.settle()
    accounts, latest, lookahead_ends = starters, searching, INFINITY
    with ExitStack() as cleanup:
        while True:
            if driver.best is not None and accounts is starters:
                accounts = [*starters, *others]
                lookahead_ends = driver.conflicts + options.lookahead_conflicts
                for account in starters:
                    account.used = 0.0
            if driver.engine.work >= tree.until:
                tree.until = INFINITY
                if options.lp == "on" or not lp_may_steer(driver.solver, options):
                    yield from start_pruning(driver, options, wishes.loader)
                if lp_may_steer(driver.solver, options):
                    tree.conflicts = EPISODE
                    used = min(account.used for account in accounts)
                    accounts.insert(0, lp_account(driver, options, wishes, used))
            account = min(accounts, key=lambda account: account.used)
            if account is not latest or account is not searching or driver.at_root:
                yield from driver.settle()
            if account.arm is None:
                account.arm = account.make()
                cleanup.callback(account.arm.close)
            if driver.conflicts >= lookahead_ends:
                driver.solver.lookahead_candidates = 0
            latest = account
            yield from play(driver, account, account.arm)


def play(driver: Driver, account: Account, arm: Arm) -> Steps[None]:
    solver, engine = driver.solver, driver.engine
    start, solutions, bound, guidance = engine.work, driver.solutions, driver.bound, solver.guidance
    driver.strategy = arm.name
    if not isinstance(arm, TreeSearch) and guidance == Guidance.ALTERNATE:
        solver.guidance = Guidance.ACTIVITY
    yield from arm.episode()
    solver.guidance = guidance
    engine.work += EPISODE_OVERHEAD
    closed_gap = driver.best is not None and 200 * (driver.bound - bound) >= driver.best - bound
    made_progress = driver.solutions > solutions or (closed_gap and arm.name in BOUNDING)
    account.charge(engine.work - start, made_progress, engine.work)


def lp_account(driver: Driver, options: Options, wishes: Wishes, used: float) -> Account:
    from solver.strategies.lp import MOST_WORTH, LpSearch

    assert wishes.loader is not None
    is_linear = is_mostly_linear(driver.solver, wishes.loader.model)
    arm = LpSearch(driver, options, wishes.loader, LP_GRANT if is_linear else 0)
    weight = 1.0 if is_linear else 0.1
    return Account(
        lambda: arm, weight=weight, lowest=0.0, highest=MOST_WORTH, used=used, worth=arm.worth
    )


def extra_accounts(driver: Driver, options: Options, wishes: Wishes) -> Iterator[Account]:
    is_mix = options.free_search and options.search_strategy != "annotation"

    def neighbourhood_search() -> Arm:
        return NeighbourhoodSearch(driver, wishes.describe, options.random_seed, wishes.kept_share)

    def core_search() -> Arm:
        return CoreSearch(driver, wishes.objective_constant)

    if options.lns == "on" or (options.lns == "auto" and wishes.kept_share and not is_mix):
        yield steady(neighbourhood_search, weight=6.0)
    elif options.lns == "auto" and is_mix:
        yield Account(neighbourhood_search, weight=1.0, lowest=0.15, highest=4.0)
    # A core's consequences are facts at the root, so they must not rest on assumptions.
    has_cores = len(driver.solver.objective_terms) > 1 and not driver.solver.assumptions.standing
    if options.optimiser == "core":
        yield steady(core_search if has_cores else lambda: BoundProbe(driver), weight=10.0)
    elif options.optimiser == "auto" and is_mix:
        if has_cores:
            yield Account(core_search, weight=0.5, lowest=0.08, highest=3.0)
        yield Account(lambda: BoundProbe(driver), weight=0.1, lowest=0.03, highest=0.5)
    if options.lookahead == "auto" and is_mix:
        limits = options.lookahead_candidates, options.lookahead_conflicts
        yield Account(lambda: Lookahead(driver, *limits), weight=0.05, lowest=0.005, highest=0.5)
