"""Benchmarks: any solvers that MiniZinc knows, side by side. Run `python -m bench --help`."""
