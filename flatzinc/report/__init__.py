"""The page that `lazuli report` makes of a nogood profile."""
