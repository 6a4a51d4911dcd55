"""Learning nogoods, judging them, and keeping them between runs."""
