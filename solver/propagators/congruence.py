"""An equation of two terms holds only at every so many values, which bounds alone would walk."""

from solver.core.arithmetic import divide_up, gcd
from solver.core.literal import LARGEST, TRUE, View
from solver.native import entry
from solver.propagators.problem import Problem
from solver.propagators.sums import post_equation


@entry
def post_congruence(problem: Problem, weight: int, view: View, total: int, modulus: int) -> None:
    """weight * view = total, modulo a positive number: the view is a residue plus multiples."""
    divisor = gcd(weight, modulus)
    modulus //= divisor
    if total % divisor != 0 or not problem.thresholds.longest_walk < modulus <= LARGEST:
        return
    residue = quotient_modulo(total // divisor, weight // divisor, modulus)
    fewest = divide_up(problem.lower(view) - residue, modulus)
    most = (problem.upper(view) - residue) // modulus
    problem.add_term(1, view)
    problem.add_term(-modulus, problem.new_variable(min(fewest, most), most))
    post_equation(problem, residue, TRUE)


def quotient_modulo(dividend: int, divisor: int, modulus: int) -> int:
    """By Euclid's extended algorithm. The divisor and the modulus have no common factor."""
    remainder, following = modulus, divisor % modulus
    inverse, next_inverse = 0, 1
    while following:
        steps = remainder // following
        remainder, following = following, remainder - steps * following
        inverse, next_inverse = next_inverse, inverse - steps * next_inverse
    product, addend, factor = 0, dividend % modulus, inverse % modulus
    while factor:  # by doubling, as the product may not fit in a word
        product = (product + addend * (factor & 1)) % modulus
        addend, factor = 2 * addend % modulus, factor >> 1
    return product
