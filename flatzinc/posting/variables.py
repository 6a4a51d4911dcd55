"""Makes the engine's variables, and none for what is an alias or a comparison with a constant."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.call import Control, Relation
from flatzinc.reader.columns import UNBOUNDED, Range, Type, index_of, is_variable, variable_operand
from solver.core.arithmetic import divide_up
from solver.core.literal import FALSE, LARGEST, NO_VIEW, NONE, Literal, negate
from solver.native import Vec, entry
from solver.propagators.values import equals, remove_range

LARGEST_OFFSET = LARGEST // 16
LARGEST_COEFFICIENT = 2**20  # of a comparison that becomes a literal, so that it cannot overflow


def find_root(builder: Builder, variable: int) -> int:
    """Afterwards the variable is bound directly to its root."""
    binding = builder.bindings[variable]
    while builder.bindings[binding.root].root != binding.root:
        parent = builder.bindings[binding.root]
        binding.offset += binding.sign * parent.offset
        binding.sign, binding.root = binding.sign * parent.sign, parent.root
    return binding.root


def merge(
    builder: Builder, first: int, sign: int, second: int, offset: int, sizes: Vec[int]
) -> bool:
    """Record that first = sign * second + offset, unless that must be left to a constraint."""
    child, parent = find_root(builder, first), find_root(builder, second)
    one, other = builder.bindings[first], builder.bindings[second]
    offset = one.sign * (sign * other.offset + offset - one.offset)
    sign *= one.sign * other.sign
    if sizes[child] > sizes[parent] or (sizes[child] == sizes[parent] and child < parent):
        child, parent, offset = parent, child, -sign * offset
    if child == parent or abs(offset) * (sizes[child] + sizes[parent]) > LARGEST_OFFSET:
        return False
    lower, upper = builder.bindings[child], builder.bindings[parent]
    lower.root, lower.sign, lower.offset = parent, sign, offset
    sizes[parent] += sizes[child]
    ends = sign * (lower.low - offset), sign * (lower.high - offset)
    low, high = max(upper.low, min(ends[0], ends[1])), min(upper.high, max(ends[0], ends[1]))
    if low > high:
        builder.problem.require(FALSE)
    else:
        upper.low, upper.high = low, high
    return True


def merge_if_alias(builder: Builder, sizes: Vec[int]) -> bool:
    comparison = builder.sum
    comparison.read(builder)
    if len(comparison.summands) != 2 or abs(comparison.bound) > LARGEST_OFFSET:
        return False
    first, second = comparison.summands[0], comparison.summands[1]
    if abs(first.coefficient) != 1 or abs(second.coefficient) != 1:
        return False
    if builder.rule.relation == Relation.NE:
        return merge(builder, first.variable, -1, second.variable, 1, sizes)
    sign, offset = -first.coefficient * second.coefficient, first.coefficient * comparison.bound
    return merge(builder, first.variable, sign, second.variable, offset, sizes)


@entry
def merge_aliases(builder: Builder, ranges: Vec[Range]) -> None:
    model = builder.model
    builder.is_absorbed.reset(len(model.constraints), False)
    builder.bindings.resize(len(ranges))
    for number, binding in enumerate(builder.bindings):
        binding.root, binding.sign = number, 1
        binding.low, binding.high = ranges[number].low, ranges[number].high
    sizes = builder.gathered
    sizes.reset(len(ranges), 1)
    for number in range(len(model.constraints)):
        builder.enter(number)
        rule = builder.rule
        is_negation = rule.relation == Relation.NE and rule.parameters[0].type == Type.BOOL
        is_alias = rule.relation == Relation.EQ or is_negation
        if is_alias and rule.control == Control.ABSENT and len(builder.operands(0)) <= 3:
            is_wanted = builder.problem.settings.presolve or not builder.is_array(0)
            builder.is_absorbed[number] = is_wanted and merge_if_alias(builder, sizes)
    sizes.free()
    for number in range(len(ranges)):
        find_root(builder, number)


@entry
def make_integers(builder: Builder) -> None:
    """Make the variables that have more than two values, and cut the holes in all domains."""
    for number, variable in enumerate(builder.model.variables):
        root, operand = builder.bindings[builder.bindings[number].root], variable_operand(number)
        if root.high - root.low != 1:
            builder.view_of(operand)
        if variable.type == Type.INT and variable.domain != UNBOUNDED:
            parts = builder.model.ranges_of(variable.domain)
            for index in range(1, len(parts)):
                low = max(parts[index - 1].high, -2 * LARGEST)
                high = min(parts[index].low, 2 * LARGEST)
                if low < 2 * LARGEST and high > -2 * LARGEST:
                    remove_range(builder.problem, builder.view_of(operand), low + 1, high - 1)


def comparison_literal(builder: Builder) -> Literal:
    """The literal for the comparison being read, if it has one variable; or NONE."""
    comparison = builder.sum
    comparison.read(builder)
    if len(comparison.summands) != 1:
        return NONE
    coefficient, bound = comparison.summands[0].coefficient, comparison.bound
    operand = variable_operand(comparison.summands[0].variable)
    if abs(coefficient) > LARGEST_COEFFICIENT:
        return NONE
    if comparison.relation == Relation.LE:
        if coefficient > 0:
            return negate(builder.at_least(operand, bound // coefficient + 1))
        return builder.at_least(operand, divide_up(bound, coefficient))
    literal = FALSE
    if bound % coefficient == 0:
        literal = equals(builder.problem, builder.view_of(operand), bound // coefficient)
    return literal if comparison.relation == Relation.EQ else negate(literal)


@entry
def make_booleans(builder: Builder) -> None:
    for number in range(len(builder.model.constraints)):
        builder.enter(number)
        rule = builder.rule
        if rule.relation == Relation.NONE or rule.control != Control.EQUIVALENT:
            continue
        control = builder.operand(builder.arity)
        literal = comparison_literal(builder) if is_variable(control) else NONE
        if literal != NONE:
            builder.is_absorbed[number] = True
            binding = builder.bindings[index_of(control)]
            root = builder.bindings[binding.root]
            if root.view == NO_VIEW and root.literal == NONE:
                root.literal = literal if binding.sign > 0 else negate(literal)
            else:
                builder.problem.equate(builder.literal_of(control), literal)
    for number, binding in enumerate(builder.bindings):
        if binding.root == number and binding.literal == NONE:
            builder.view_of(variable_operand(number))
