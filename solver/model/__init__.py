"""Variables, an objective and typed constraints: what presolve rewrites and the solvers read."""
