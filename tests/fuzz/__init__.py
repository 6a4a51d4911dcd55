"""Random models under random options, against enumeration and Gecode. Run `make fuzz`."""
