"""Python over the compiled search: the strategies, and how they share the work."""
