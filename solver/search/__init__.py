"""The compiled search loop, with its branching, restarts and assumptions."""
