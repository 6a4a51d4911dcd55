"""One run: its steps from bytes to results, its limits and its progress."""
