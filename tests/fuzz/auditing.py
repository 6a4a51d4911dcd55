"""Sabotage that begins once the self-check has found its solutions."""

from solver.native import tag_of
from solver.strategies import self_check
from tests.fuzz.sabotage import sabotage


def sabotage_audited_runs(monkeypatch, kind):
    honest = self_check.audited

    def audited(job, tick):
        job = honest(job, tick)
        sabotage(job.solver.engine, tag_of(kind))
        return job

    monkeypatch.setattr(self_check, "audited", audited)
