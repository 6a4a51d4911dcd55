"""Copies of one solver, each in a thread, which exchange what they learn whenever at the root."""

import queue
import threading
from collections.abc import Generator
from dataclasses import replace

from solver.native import deep_copy, release
from solver.nogoods.stream import adopt_all, note_root_bounds
from solver.parallel.sharing import Outbox, attach_outbox
from solver.parallel.strategies import strategy_for
from solver.strategies.driver import Driver
from solver.strategies.solo import Found, Job, Solo
from solver.strategies.statistics import Statistics, gather

MOST_LETTERS = 1000  # waiting for one thread, which loses any more


class Member:
    def __init__(self, name: str, job: Job) -> None:
        self.name, self.solo = name, Solo(job)
        self.inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()


class Team:
    """Of a satisfaction problem, the first thread to find a solution finds all the others too."""

    def __init__(self, job: Job) -> None:
        self.shared_variables = job.solver.engine.variable_count()
        attach_outbox(job.solver.engine, job.solver.learner)
        solvers = [job.solver] + [deep_copy(job.solver) for _ in range(job.options.parallel - 1)]
        self.members: list[Member] = []
        for thread, solver in enumerate(solvers):
            name, options = strategy_for(thread, job.options, bool(solver.objective))
            wishes = replace(job.wishes, advise=None, own_search=None) if thread else job.wishes
            self.members.append(
                Member(name, job._replace(solver=solver, options=options, wishes=wishes))
            )
        self.lock = threading.Lock()
        self.reports: queue.Queue[Found | Member | Exception] = queue.Queue(1000)
        self.best: tuple[int, bytes] | None = None  # with the values of the shared variables
        self.enumerator: Member | None = None
        self.winner: Member | None = None
        self.is_stopping = False
        self.threads = [
            threading.Thread(target=self.work, args=[m], daemon=True) for m in self.members
        ]

    def steps(self) -> Generator[Found | None, None, None]:
        for thread in self.threads:
            thread.start()
        while self.winner is None:
            try:
                report = self.reports.get(timeout=0.005)
            except queue.Empty:
                yield None
                continue
            if isinstance(report, Exception):
                raise report
            if isinstance(report, Member):
                self.winner = report
            else:
                yield report

    def work(self, member: Member) -> None:
        member.solo.driver.at_root.append(lambda driver: self.exchange(member, driver))
        try:
            for found in member.solo.steps():
                if found is not None:
                    self.offer(member, found)
                if self.is_stopping or self.enumerator not in (None, member):
                    return
            if self.enumerator in (None, member):
                self.report(member)
        except Exception as error:
            self.report(error)

    def report(self, news: Found | Member | Exception) -> None:
        while not self.is_stopping:
            try:
                return self.reports.put(news, timeout=0.01)
            except queue.Full:
                continue

    def offer(self, member: Member, found: Found) -> None:
        """A solution is reported before any other thread can rely on it."""
        with self.lock:
            if found.objective is None:
                self.enumerator = self.enumerator or member
                if self.enumerator is not member:
                    return
            elif self.best is not None and found.objective >= self.best[0]:
                return
            self.report(found._replace(strategy=f"{member.name}: {found.strategy}"))
            if found.objective is not None:
                values = member.solo.job.solver.best_values.part(0, self.shared_variables)
                self.best = found.objective, values.to_bytes()

    def exchange(self, member: Member, driver: Driver) -> None:
        solver, outbox = driver.solver, driver.solver.learner.observer(Outbox)
        assert outbox is not None
        note_root_bounds(solver.engine, outbox.root_bounds, outbox.stream)
        letter = outbox.stream.to_bytes()
        for other in self.members:
            if letter and other is not member and other.inbox.qsize() < MOST_LETTERS:
                other.inbox.put(letter)
        outbox.stream.clear()
        for _ in range(member.inbox.qsize()):
            outbox.stream.load(member.inbox.get())
        best = self.best  # read last, so that it is as new as any bound in the letters
        if best is not None and (driver.best is None or best[0] < driver.best):
            solver.best_values.clear()
            solver.best_values.load(best[1])
            driver.improve_on(best[0])
        adopt_all(solver.engine, solver.learner, outbox.stream.all())
        outbox.stream.clear()

    def statistics(self) -> Statistics:
        return gather([member.solo.job.solver for member in self.members])

    def bound(self) -> int | None:
        bounds = [member.solo.driver.known_bound for member in self.members]
        return max((bound for bound in bounds if bound is not None), default=None)

    def core(self) -> set[int]:
        assert self.winner is not None
        return self.winner.solo.core()

    def stop(self) -> None:
        self.is_stopping = True
        for thread in self.threads:
            if thread.ident is not None:
                thread.join()

    def close(self) -> None:
        self.stop()
        for member in self.members[1:]:
            release(member.solo.job.solver)
