"""Separators. Floats choose a cut; integers derive it, from the pool's rows and root bounds only.

Each is a struct that starts as zeros. Its `separate` reads the point that the pool last evaluated,
adds the violated cuts that it finds to the pool, counts them, and charges `pool.work`.
"""
