import faulthandler
import sys
import time

import click

from tests.fuzz.campaigns import ROUNDS

MOST_FAULTS = 8


@click.command()
@click.option("--kind", type=click.Choice(list(ROUNDS)), default="enumeration")
@click.option("--first", default=0, help="The first seed.")
@click.option("--count", default=100_000, help="How many seeds.")
@click.option("--seconds", default=float("inf"), help="Stop early after this long.")
@click.option("--verbose", is_flag=True, help="Print each seed, to find one that crashes.")
def main(kind, first, count, seconds, verbose):
    """Fuzz the solver. Set LAZULI_MODE=checked to have bounds and assertions checked."""
    faulthandler.enable()
    deadline, faults = time.monotonic() + seconds, 0
    for seed in range(first, first + count):
        if verbose:
            print(seed, flush=True)
        if problem := ROUNDS[kind](seed):
            faults += 1
            print(f"seed {seed}: {problem}", flush=True)
        if faults == MOST_FAULTS or time.monotonic() > deadline:
            break
    print(f"{kind}: seeds {first} to {seed}, {faults} faults")
    sys.exit(faults > 0)


main()
