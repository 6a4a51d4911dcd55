"""Sorting indices by integer keys."""

from solver.native import Span, entry


def resort(order: Span[int], keys: Span[int]) -> None:
    """Insertion sort: stable, and linear on an order kept from the last call."""
    for end in range(1, len(order)):
        item, place = order[end], end
        while place > 0 and keys[order[place - 1]] > keys[item]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = item


def precedes(first: int, second: int, keys: Span[int]) -> bool:
    return keys[first] < keys[second] or (keys[first] == keys[second] and first < second)


def sift_down(order: Span[int], keys: Span[int], place: int, size: int) -> None:
    item = order[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and precedes(order[child], order[child + 1], keys):
            child += 1
        if not precedes(item, order[child], keys):
            break
        order[place] = order[child]
        place = child
    order[place] = item


@entry
def sort_indices(order: Span[int], keys: Span[int]) -> None:
    """Fill `order` with the indices of the keys, smallest key first, ties in index order."""
    size = len(order)
    for index in range(size):
        order[index] = index
    if size <= 24:
        resort(order, keys)
        return
    for place in range(size // 2 - 1, -1, -1):
        sift_down(order, keys, place, size)
    for end in range(size - 1, 0, -1):
        order[0], order[end] = order[end], order[0]
        sift_down(order, keys, 0, end)
