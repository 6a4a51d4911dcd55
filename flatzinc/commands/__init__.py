"""The two commands, `fzn-lazuli` and `lazuli`."""
