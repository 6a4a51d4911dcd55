"""A connection to a Dask scheduler. Dask is imported only when one is made."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from solver.options import OptionError

PATIENCE = 5  # seconds for a scheduler to answer
LOOPBACK = "127.0.0.1"


class ClusterError(OptionError):
    """The cluster cannot do the work."""


@contextmanager
def connect(address: str, local_workers: int = 0) -> Iterator[Any]:
    """`local` starts a cluster on loopback, by default with a worker for each core."""
    try:
        import distributed
    except ModuleNotFoundError:
        raise ClusterError("--cluster needs Dask: install lazuli-solver[cluster]") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with ExitStack() as cleanup:
        target = address
        if address == "local":
            cluster = distributed.LocalCluster(
                n_workers=local_workers or os.cpu_count(),
                threads_per_worker=1,
                host=LOOPBACK,
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0", "dashboard": False},
                worker_dashboard_address=f"{LOOPBACK}:0",
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            target = cleanup.enter_context(cluster)
        try:
            client = distributed.Client(target, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            reason = " ".join(str(error).split())
            raise ClusterError(f"cannot reach a Dask scheduler at {address}: {reason}") from None
        cleanup.callback(client.close)
        yield client
