"""The one error that Lazuli reports to its user."""


class LazuliError(Exception):
    """A problem with the input, the options or the machine, told in one line."""
