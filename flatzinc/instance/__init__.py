"""A model together with its solver, and the solutions that are read out of it."""
