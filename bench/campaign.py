"""Every entrant on every instance, here or on a cluster, skipping the runs that are on file."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from bench import driver, results
from bench.manifest import Entrant, Instance
from bench.results import Run
from bench.runner import measure


class Campaign(NamedTuple):
    path: Path
    limit: float
    checks_model: bool = True
    cluster: str = ""

    def run(self, instances: list[Instance], entrants: list[Entrant]) -> list[Run]:
        done = {(run.instance, run.entrant, run.limit): run for run in results.start(self.path)}
        pairs = [(instance, entrant) for instance in instances for entrant in entrants]
        missing = [(i, e) for i, e in pairs if (i.name, e.name, self.limit) not in done]
        for run in self.measure_all(missing):
            results.append(self.path, run)
            done[run.instance, run.entrant, run.limit] = run
            click.echo(f"{run.instance:<36} {run.entrant:<30} {describe(run)}", err=True)
        return [replace(done[i.name, e.name, self.limit], best=i.best) for i, e in pairs]

    def measure_all(self, pairs: list[tuple[Instance, Entrant]]) -> Iterator[Run]:
        if not self.cluster:
            for solver in {entrant.solver for _, entrant in pairs}:
                driver.configuration(solver)
            yield from (measure(*pair, self.limit, self.checks_model) for pair in pairs)
            return
        from solver.parallel.connection import connect, no_workers

        with connect(self.cluster) as client:
            from distributed import as_completed

            if not client.nthreads():
                click.echo(f"bench: {no_workers(self.cluster)}", err=True)
            tasks = [
                client.submit(measure, *pair, self.limit, self.checks_model, pure=False)
                for pair in pairs
            ]
            yield from (task.result() for task in as_completed(tasks, loop=client.loop))


def describe(run: Run) -> str:
    objective = "" if run.objective is None else f" {run.objective}"
    fault = f"  FAULT: {run.fault}" if run.fault else ""
    doubt = f"  unchecked: {run.check}" if run.is_unchecked and run.check else ""
    effort = f"in {run.seconds:.2f} s, {run.conflicts:.0f} conflicts"
    return f"{run.status}{objective} {effort}{fault}{doubt}"
