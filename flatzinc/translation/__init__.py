"""From the names and arguments of FlatZinc to the constraints of a model."""
