"""The engine of Lazuli. Everything in this package is internal."""
