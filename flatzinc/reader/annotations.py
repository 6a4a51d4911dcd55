"""The annotations of a model, as Python values."""

from typing import NamedTuple, Union

from flatzinc.reader.columns import FlatModel, Form, Operand, Type

Annotation = Union["Call", "Operands", list["Annotation"], str]


class Call(NamedTuple):
    name: str
    arguments: list[Annotation]


class Operands(NamedTuple):
    """A scalar, or an array."""

    type: Type
    operands: list[Operand]
    bounds: tuple[int, int]  # of a range as written


def annotation_at(model: FlatModel, number: int) -> Annotation:
    return _parse(model, number)[0]


def _parse(model: FlatModel, number: int) -> tuple[Annotation, int]:
    """The annotation, and the node that follows it."""
    node, following = model.nodes[number], number + 1
    if node.form == Form.VALUE:
        operands = model.operands_of(node.value).to_list()
        return Operands(Type(node.value.type), operands, (node.low, node.high)), following
    if node.form == Form.TEXT:
        return model.name_of(node.symbol), following
    children = []
    for _ in range(node.children):
        child, following = _parse(model, following)
        children.append(child)
    is_list = node.form == Form.LIST
    return children if is_list else Call(model.name_of(node.symbol), children), following
