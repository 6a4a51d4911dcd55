"""The user's Python function that suggests values. It is only advice."""

import importlib
import importlib.util
import operator
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from flatzinc.constraints.parsed import Parsed
from flatzinc.errors import LazuliError
from flatzinc.instance.locator import Locator
from flatzinc.reader.columns import Type
from solver.core.literal import View, at_least, at_most
from solver.propagators.problem import Problem
from solver.strategies.driver import Driver


class Domain(NamedTuple):
    """What a variable can still be. A Boolean is 0 or 1."""

    min: int
    max: int
    values: Callable[[], Iterator[int]]

    @property
    def is_fixed(self) -> bool:
        return self.min == self.max


class Domains(Mapping[str, Domain | list[Domain]]):
    """By the name of each output variable or array. An array is flat, in row order."""

    def __init__(self, engine: Problem, views: dict[str, View | list[View]]) -> None:
        self._engine, self._views = engine, views

    def _domain(self, view: View) -> Domain:
        low, high = self._engine.lower(view), self._engine.upper(view)
        contains = self._engine.contains
        return Domain(low, high, lambda: (n for n in range(low, high + 1) if contains(view, n)))

    def __getitem__(self, name: str) -> Domain | list[Domain]:
        own = self._views[name]
        return [self._domain(view) for view in own] if isinstance(own, list) else self._domain(own)

    def __iter__(self) -> Iterator[str]:
        return iter(self._views)

    def __len__(self) -> int:
        return len(self._views)


def _failure(spec: str, error: BaseException) -> LazuliError:
    trace, place = error.__traceback__, ""
    while trace is not None:
        file = trace.tb_frame.f_code.co_filename
        if file != __file__ and not file.startswith("<") and "importlib" not in file:
            place = f" at {os.path.basename(file)}, line {trace.tb_lineno}"
        trace = trace.tb_next
    text = " ".join(str(error).split())
    return LazuliError(f"--value-heuristic {spec}: {type(error).__name__}{place}: {text}")


def _load(spec: str) -> Callable[[Domains], Any]:
    """The module is a path to a file, or a name on Python's path or in the current folder."""
    source, _, name = spec.rpartition(":")
    if not source or not name:
        raise LazuliError(f"--value-heuristic {spec}: write it as module:function")
    path = source if source.endswith(".py") else f"{source}.py"
    try:
        found = importlib.util.spec_from_file_location("lazuli_heuristic", path)
        if (
            (path == source or os.path.isfile(path))
            and found is not None
            and found.loader is not None
        ):
            module = sys.modules[found.name] = importlib.util.module_from_spec(found)
            found.loader.exec_module(module)
        else:
            module = importlib.import_module(source)
        function: Callable[[Domains], Any] = getattr(module, name)
    except (Exception, SystemExit) as error:
        raise _failure(spec, error) from None
    return function


class Heuristic:
    def __init__(self, spec: str, parsed: Parsed, locator: Locator) -> None:
        self.spec, self.function = spec, _load(spec)
        self.views: dict[str, View | list[View]] = {}
        model = parsed.model
        for output in model.outputs:
            value = model.symbols[output.symbol].value
            if value.type != Type.SET:
                views = [locator.view_of(operand) for operand in model.operands_of(value)]
                self.views[model.name_of(output.symbol)] = views if value.is_array else views[0]

    def suggestions(self, engine: Problem) -> list[tuple[View, int]]:
        """Those of the function's suggestions that are still possible."""
        pairs: list[tuple[View, Any]] = []
        try:
            for name, suggested in (self.function(Domains(engine, self.views)) or {}).items():
                own = self.views[name]
                if not isinstance(own, list):
                    pairs.append((own, suggested))
                elif isinstance(suggested, Mapping):
                    pairs += [(own[index], value) for index, value in suggested.items()]
                else:
                    pairs += zip(own, suggested, strict=True)
            numbers = [(view, operator.index(value)) for view, value in pairs if value is not None]
        except (Exception, SystemExit) as error:
            raise _failure(self.spec, error) from None
        return [(view, value) for view, value in numbers if engine.contains(view, value)]

    def advise(self, driver: Driver) -> None:
        """Make the first suggestion that is still open the next decision."""
        engine, solver = driver.engine, driver.solver
        for view, value in self.suggestions(engine):
            if not engine.is_fixed(view):
                is_lowest = engine.lower(view) == value
                solver.decide(at_most(view, value) if is_lowest else at_least(view, value))
                return
        solver.is_advised = True
