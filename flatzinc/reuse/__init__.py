"""Nogoods that are kept from one instance of a problem class to the next."""
