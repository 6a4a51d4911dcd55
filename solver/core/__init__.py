"""Literals, the trail, clauses, propagation and conflict analysis."""
