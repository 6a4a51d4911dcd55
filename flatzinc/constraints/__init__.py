"""The constraints that Lazuli knows, and access to their arguments."""
