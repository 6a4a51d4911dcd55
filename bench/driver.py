"""What the benchmark asks of MiniZinc: to find a solver, to flatten, and to check an answer."""

import functools
import hashlib
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import platformdirs

from bench.manifest import BenchError, Instance
from bench.results import PASSED, REFUTED

CHECK_MILLISECONDS = 3000


def minizinc(*arguments: str, text: str = "") -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(["minizinc", *arguments], input=text, capture_output=True, text=True)
    except FileNotFoundError:
        raise BenchError("minizinc is not on the path") from None


def complaint(done: subprocess.CompletedProcess[str]) -> str:
    return " ".join(done.stderr.split())[-200:]


@functools.cache
def configuration(solver: str) -> dict[str, Any]:
    """A solver is given by its name, or by an .msc file that has absolute paths."""
    if solver.endswith(".msc"):
        return {"id": solver, "extraInfo": json.loads(Path(solver).read_text("utf-8"))}
    listed: list[dict[str, Any]] = json.loads(minizinc("--solvers-json").stdout)
    for known in listed:
        if solver.lower() in (known["id"], known["id"].rpartition(".")[2], known["name"].lower()):
            return known
    raise BenchError(f"MiniZinc does not know the solver {solver!r}")


def executable(solver: str) -> str:
    return str(configuration(solver)["extraInfo"]["executable"])


def library_flags(solver: str) -> list[str]:
    """Debian's Gecode has a library that its own MiniZinc rejects."""
    return ["--solver", configuration(solver)["id"], *(["-G", "std"] if solver == "gecode" else [])]


@functools.cache
def library_digest(solver: str) -> bytes:
    digest = hashlib.sha256(minizinc("--version").stdout.encode() + solver.encode())
    folder = configuration(solver)["extraInfo"].get("mznlib")
    for path in sorted(Path(folder).rglob("*.mzn")) if folder else ():
        digest.update(path.read_bytes())
    return digest.digest()


def goal_of(flat: Path) -> tuple[str, str]:
    """What the solve item asks, and the objective's name."""
    with flat.open("rb") as file:
        file.seek(max(flat.stat().st_size - 500, 0))
        found = re.search(r"(minimize|maximize) (\S+);\s*$", file.read().decode("utf-8", "replace"))
    return (found[1], found[2]) if found else ("satisfy", "")


def show_objective(flat: Path) -> None:
    """MiniZinc leaves the objective out of the output when it can compute it."""
    declaration = rf"^(var [^:]*: {re.escape(goal_of(flat)[1] or '-')})\b(?!.*output_var)".encode()
    flat.write_bytes(
        re.sub(declaration, rb"\1 :: output_var", flat.read_bytes(), count=1, flags=re.M)
    )


def flatten(instance: Instance, solver: str) -> Path:
    """The FlatZinc file, which is cached, with its .ozn beside it."""
    digest = hashlib.sha256(library_digest(solver))
    for file in instance.files:
        digest.update(Path(file).read_bytes())
    folder = Path(platformdirs.user_cache_dir("lazuli-bench", False, ensure_exists=True))
    path = folder / f"{digest.hexdigest()[:20]}.fzn"
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            fzn, ozn = os.path.join(scratch, "m.fzn"), os.path.join(scratch, "m.ozn")
            flags = ["-c", "--output-mode", "dzn", "--output-objective", "--fzn", fzn, "--ozn", ozn]
            done = minizinc(*library_flags(solver), *flags, *instance.files)
            if done.returncode or not os.path.exists(fzn):
                raise BenchError(f"flattening failed: {complaint(done)}")
            show_objective(Path(fzn))
            os.replace(ozn, path.with_suffix(".ozn"))
            os.replace(fzn, path)
    return path


def check(instance: Instance, flat: Path, solution: str) -> str:
    """Hold a solver's raw solution against the model, with MiniZinc's own decompositions.

    Returns PASSED, REFUTED, or why Gecode could not tell.
    """
    objective = goal_of(flat)[1]
    if objective and not re.search(
        rf": {re.escape(objective)};", flat.with_suffix(".ozn").read_text("utf-8")
    ):
        solution = re.sub(rf"^{re.escape(objective)} = .*\n", "", solution, flags=re.M)
    data = minizinc("--ozn-file", str(flat.with_suffix(".ozn")), text=solution + "----------\n")
    if data.returncode:
        return f"error: {complaint(data)}"
    lines = [line for line in data.stdout.splitlines() if not line.startswith(("--", "_objective"))]
    with tempfile.TemporaryDirectory() as scratch:
        answer = Path(scratch, "answer.dzn")
        answer.write_text("\n".join(lines))
        flags = [*library_flags("gecode"), "--time-limit", str(CHECK_MILLISECONDS)]
        done = minizinc(*flags, *instance.files, str(answer))
    if "=====UNSATISFIABLE=====" in done.stdout:
        return REFUTED
    if "----------" in done.stdout.splitlines():
        return PASSED
    has_failed = done.returncode or "=====ERROR=====" in done.stdout
    return f"error: {complaint(done)}" if has_failed else "timed out"
