"""Any comparison, in one form: a sum of variables that equals, avoids or stays below a bound."""

from flatzinc.reader.call import Call, Relation
from flatzinc.reader.columns import Operand, index_of, is_variable
from solver.core.arithmetic import saturating_product
from solver.core.literal import INFINITY
from solver.native import Struct, Vec, entry


class Summand(Struct):
    coefficient: int
    variable: int


class Sum(Struct):
    summands: Vec[Summand]
    relation: Relation  # EQ, NE or LE
    bound: int

    @entry
    def read(self, call: Call) -> None:
        relation = call.rule.relation
        sign = -1 if relation >= Relation.GE else 1
        self.summands.clear()
        self.relation = min(relation, Relation.LE)
        self.bound = -1 if relation == Relation.LT or relation == Relation.GT else 0
        if call.is_array(0):
            operands = call.operands(1)
            for index, coefficient in enumerate(call.operands(0)):
                self.add(sign * index_of(coefficient), operands[index])
        else:
            for place in range(call.arity - 1):
                self.add(sign, call.operand(place))
        self.add(-sign, call.operand(call.arity - 1))

    def add(self, coefficient: int, operand: Operand) -> None:
        if not is_variable(operand):
            product = saturating_product(coefficient, index_of(operand))
            if abs(product) >= INFINITY or abs(self.bound - product) > INFINITY:
                raise OverflowError("a sum of constants is outside the supported range of +-2^62")
            self.bound -= product
        elif coefficient != 0:
            summand = self.summands.add()
            summand.coefficient, summand.variable = coefficient, index_of(operand)

    def negate(self) -> None:
        """Become the comparison that holds when this one does not."""
        if self.relation != Relation.LE:
            self.relation = Relation.NE if self.relation == Relation.EQ else Relation.EQ
            return
        self.bound = -self.bound - 1
        for summand in self.summands:
            summand.coefficient = -summand.coefficient
