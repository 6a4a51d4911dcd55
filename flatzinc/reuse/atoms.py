"""Matches the engine's variables with atoms, which mean the same in every run, under any options.

A variable that the model does not determine has no atom, and nogoods that hold it are not stored.
"""

from flatzinc.instance.instance import Instance
from flatzinc.reader.columns import variable_operand
from solver.core.domains import Role
from solver.core.literal import (
    NO_VIEW,
    View,
    is_mirrored,
    margin_of,
    minus,
    offset_of,
    plus,
    variable_of,
    view_of,
)
from solver.nogoods.store_file import Atom


class Glossary:
    def __init__(self, instance: Instance, atoms: list[Atom]) -> None:
        """The list gains the atoms that are new."""
        self.atoms, engine, locator = atoms, instance.solver.engine, instance.locator
        variables = len(instance.parsed.model.variables)
        self.numbers = {atom: number for number, atom in enumerate(atoms)}
        self.in_engine: list[View] = [NO_VIEW] * len(atoms)  # by atom
        for number, atom in enumerate(atoms):
            if atom[0] == "variable" and 0 <= atom[1] < variables:
                self.in_engine[number] = locator.view_of(variable_operand(atom[1]))
        self.in_store: list[View] = [NO_VIEW] * engine.variable_count()  # by engine variable
        for number in range(variables):
            view = locator.existing_view(number)
            if variable_of(view) and self.in_store[variable_of(view)] == NO_VIEW:
                self.match(("variable", number), view)
        for variable in [number for number, view in enumerate(self.in_store) if view != NO_VIEW]:
            for equality in engine.domain_of(view_of(variable)).equalities:
                own = engine.variables[variable_of(equality.literal)]
                is_its_own = own.role == Role.EQUALITY and own.parent == variable
                if is_its_own and not is_mirrored(equality.literal):
                    sign, whose, offset = self.parts(variable)
                    self.match(
                        ("equals", whose, sign * (equality.value - offset)),
                        plus(margin_of(equality.literal), 1),
                    )
        for whole in engine.partial_sums:
            terms = [(term.coefficient, variable_of(term.view)) for term in whole.terms]
            if all(self.in_store[variable] != NO_VIEW for _, variable in terms):
                self.match(self.sum_atom(terms), whole.view)

    def parts(self, variable: int) -> tuple[int, int, int]:
        """The variable as sign * atom + offset."""
        view = self.in_store[variable]
        return -1 if is_mirrored(view) else 1, variable_of(view), offset_of(view)

    def sum_atom(self, terms: list[tuple[int, int]]) -> Atom:
        constant, words = 0, []
        for coefficient, variable in terms:
            sign, atom, offset = self.parts(variable)
            constant += coefficient * offset
            words += [coefficient * sign, atom]
        return ("sum", constant, *words)

    def match(self, atom: Atom, view: View) -> None:
        """Record that an atom equals a view of the engine."""
        number = self.numbers.setdefault(atom, len(self.atoms))
        if number == len(self.atoms):
            self.atoms.append(atom)
            self.in_engine.append(NO_VIEW)
        self.in_engine[number] = view
        shifted = plus(view_of(number), -offset_of(view))
        if self.in_store[variable_of(view)] == NO_VIEW:
            self.in_store[variable_of(view)] = minus(shifted) if is_mirrored(view) else shifted
