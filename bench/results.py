"""The results file: a header, and then one JSON object for each run. It only ever grows."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from bench.manifest import BenchError
from solver.files import write_atomically

HEADER = {"format": "lazuli-bench", "version": 2}
READABLE_VERSIONS = (1, 2)  # 1 lacks `check` and `best`
PASSED, REFUTED = "passed", "refuted"


@dataclass
class Run:
    instance: str
    entrant: str
    limit: float  # seconds
    goal: str = "satisfy"
    status: str = "unknown"  # or feasible, optimal, sat, unsat, error
    seconds: float = 0.0  # of the solver's process
    megabytes: float = 0.0
    trace: list[tuple[float, int]] = field(default_factory=list)  # each objective, and when
    statistics: dict[str, float] = field(default_factory=dict)
    fault: str = ""  # why the answer is wrong, or what the error was
    check: str = ""  # against the model: PASSED, REFUTED, why it gave no answer, or none was made
    best: str = ""  # what the manifest knew

    @property
    def objective(self) -> int | None:
        return self.trace[-1][1] if self.trace else None

    @property
    def is_finished(self) -> bool:
        return self.status in ("optimal", "sat", "unsat") and not self.fault

    @property
    def is_unchecked(self) -> bool:
        """Whether it has a solution that nothing has confirmed, or found fault with."""
        has_solution = self.status in ("feasible", "optimal", "sat")
        return has_solution and self.check != PASSED and not self.fault

    @property
    def conflicts(self) -> float:
        return self.statistics.get("failures", self.statistics.get("conflicts", 0))


def load(path: Path) -> list[Run]:
    """A line that a kill cut short is skipped."""
    lines = path.read_text("utf-8", "replace").splitlines()
    try:
        header = json.loads(lines[0])
        if header["format"] != HEADER["format"]:
            raise KeyError("format")
        if header["version"] not in READABLE_VERSIONS:
            raise BenchError(f"{path}: the results are from a newer Lazuli")
        runs = []
        for line in lines[1:]:
            try:
                runs.append(Run(**json.loads(line)))
            except json.JSONDecodeError:
                continue
    except (IndexError, KeyError, TypeError, ValueError):
        raise BenchError(f"{path}: this is not a file of benchmark results") from None
    return runs


def start(path: Path) -> list[Run]:
    """The runs so far, in a file that is made if need be."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(HEADER))
    return load(path)


def append(path: Path, run: Run) -> None:
    """A file of an older version first gets today's header, as its runs stay valid under it."""
    with path.open("rb") as old:
        if json.loads(old.readline()) != HEADER:
            write_atomically(str(path), f"{json.dumps(HEADER)}\n".encode() + old.read())
    with path.open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(asdict(run)))
