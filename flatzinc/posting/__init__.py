"""From a model to a solver that is ready to search."""
