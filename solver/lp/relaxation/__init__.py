"""Writes the model's constraints as rows, at the root of a search that may be under way.

It only reads the model and the loader's bindings, which threads share.
"""
