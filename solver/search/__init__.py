"""Branching, restarts, assumptions, and the strategies built from them."""
