"""What a model asks of the search."""
