"""Cube and conquer on Dask, which schedules the cubes and runs a lost worker's cubes again."""

import itertools
import os
import queue
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from typing import Any

from solver.core.literal import Literal, negate
from solver.parallel.connection import ClusterError, connect
from solver.parallel.cubes import (
    STOP,
    Cube,
    MakeJob,
    Order,
    Report,
    identity,
    mismatch,
    search_cube,
)
from solver.strategies.solo import Found, Job
from solver.strategies.statistics import Statistics, combine

FIRST_SECONDS = 0.25
LONGEST_SECONDS = 4.0
MOST_SPLITS = 6
RETRIES = 2


class Cluster:
    """The search is complete only when no cube is open."""

    def __init__(self, job: Job, content: bytes, make_job: MakeJob) -> None:
        self.job, self.cleanup = job, ExitStack()
        self.order = Order(f"lazuli-{os.urandom(8).hex()}", identity(), make_job, job.options)
        self.content = content
        self.open: dict[Any, Cube] = {}  # by future
        self.news: queue.SimpleQueue[Any] = queue.SimpleQueue()  # a solution, or a finished future
        self.best: int | None = None
        self.seen: set[tuple[int, ...]] = set()
        self.blamed: set[int] = set()
        self.counters: dict[str, dict[str, int]] = {}
        self.cubes, self.cube_seconds, self.messages = 0, 0.0, 0

    def start(self) -> None:
        options = self.job.options
        local_workers = options.parallel if options.parallel > 1 else 0
        client = self.client = self.cleanup.enter_context(connect(options.cluster, local_workers))
        for worker, answer in client.run(identity, on_error="return").items():
            if answer != identity():
                raise mismatch(worker)
        self.workers = len(client.nthreads())
        client.set_metadata(self.order.key, "none")
        self.cleanup.callback(self.cancel)
        client.subscribe_topic(self.order.key, lambda event: self.news.put(Found(*event[1])))
        self.remote_content = client.submit(bytes, self.content, pure=False)
        self.submit((), FIRST_SECONDS)

    def submit(self, literals: tuple[Literal, ...], seconds: float) -> None:
        idle = 2 * self.workers // (len(self.open) + 1)
        cube = Cube(literals, seconds, min(max(idle.bit_length() - 1, 1), MOST_SPLITS))
        future = self.client.submit(
            search_cube,
            self.order,
            self.remote_content,
            cube,
            pure=False,
            retries=RETRIES,
            priority=len(literals),
        )
        self.open[future] = cube
        future.add_done_callback(self.news.put)

    def steps(self) -> Generator[Found | None, None, None]:
        self.start()
        while self.open:
            try:
                news = self.news.get(timeout=0.01)
            except queue.Empty:
                if self.client.status == "closed":
                    raise ClusterError("the connection to the scheduler is lost") from None
                yield None
                continue
            self.messages += 1
            yield from self.fresh([news] if isinstance(news, Found) else self.take(news).solutions)

    def take(self, future: Any) -> Report:
        try:
            report: Report = future.result()
        except ClusterError:
            raise
        except (Exception, CancelledError) as error:
            reason = " ".join(str(error).split())[:300]
            raise ClusterError(
                f"a cube failed on the cluster: {type(error).__name__}: {reason}"
            ) from None
        cube = self.open.pop(future)
        self.counters[report.solver] = report.counters
        self.workers = max(self.workers, len(self.counters))
        self.cubes, self.cube_seconds = self.cubes + 1, self.cube_seconds + report.seconds
        self.blamed |= {index for index in report.core if index < len(self.job.wishes.standing)}
        if not report.is_closed:
            for half in itertools.product(*[(split, negate(split)) for split in report.splits]):
                self.submit(cube.literals + half, min(1.5 * cube.seconds, LONGEST_SECONDS))
        return report

    def fresh(self, solutions: list[Found]) -> Iterator[Found]:
        """A cube that is split or run again repeats solutions."""
        for found in solutions:
            if found.objective is None and tuple(found.values) not in self.seen:
                self.seen.add(tuple(found.values))
                yield found
            elif found.objective is not None and (self.best is None or found.objective < self.best):
                self.best = found.objective
                yield found._replace(values=list(found.values))
                self.client.set_metadata(self.order.key, self.best)

    def statistics(self) -> Statistics:
        own = {"cubes": self.cubes, "cubeTime": self.cube_seconds, "messages": self.messages}
        return {**combine(list(self.counters.values())), **own}

    def bound(self) -> int | None:
        solver = self.job.solver
        return solver.engine.root_lower(solver.objective) if solver.objective else None

    def core(self) -> set[int]:
        return self.blamed

    def cancel(self) -> None:
        with suppress(Exception):  # the scheduler may be gone, and the work with it
            self.client.set_metadata(self.order.key, STOP)
            self.client.cancel(list(self.open))

    def stop(self) -> None:
        pass

    def close(self) -> None:
        self.cleanup.close()
