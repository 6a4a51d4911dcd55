"""How a run ends before its search does."""


class Stopped(Exception):
    """The message, if there is one, is a warning for the user."""
