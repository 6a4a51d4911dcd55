"""Drives Numba's front end, type inference and lowering over the engine's structs.

Each function is lowered once and alone, because its annotations give the type of every call to
it. LLVM then optimises a whole unit at a time.
"""
