"""Rewrites a model into a smaller or stronger one, and maps its solutions back."""
