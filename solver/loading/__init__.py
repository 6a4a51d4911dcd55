"""Posts a model to the engine."""
