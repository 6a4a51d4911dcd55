"""One module per constraint: posting, propagation and explanation together."""
