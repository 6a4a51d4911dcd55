"""The steps from bytes to a job, the same here and on a cluster's workers."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import NamedTuple

from flatzinc.constraints.parsed import Parsed
from flatzinc.instance.instance import Instance
from flatzinc.search.preparation import needs_of, prepare
from flatzinc.search.requests import Requests, read_requests
from solver.options import Options
from solver.strategies.solo import Job


class Loaded(NamedTuple):
    instance: Instance
    requests: Requests
    job: Job


def load_job(
    content: list[bytes],
    name: str,
    options: Options,
    cleanup: ExitStack,
    tick: Callable[[], None],
    warn: Callable[[str], None],
) -> Loaded:
    parsed = cleanup.enter_context(closing(Parsed()))
    parsed.read(content, name, tick)
    requests = read_requests(parsed, warn)
    instance = cleanup.enter_context(closing(Instance(parsed, options, tick)))
    instance.build(needs_of(instance, requests))
    return Loaded(instance, requests, prepare(instance, requests))


def remote_job(content: bytes, options: Options, cleanup: ExitStack) -> Job:
    """The client has loaded the same model, and has given any warnings."""
    return load_job([content], "<model>", options, cleanup, lambda: None, lambda _: None).job
