"""The two MiniZinc drivers that the library is held against: an installed one, and 2.10 in Node."""

import json
import re
import subprocess
from pathlib import Path

from flatzinc.commands.registration import configuration
from tests.helpers import ROOT, SOLVER, run

LIBRARY = ROOT / "mznlib"
NPM_PACKAGE = ROOT / "build" / "node_modules" / "minizinc"
FLATTEN = ["--compile", "--output-mode", "dzn"]


class FlatteningError(Exception):
    pass


def version_in(text):
    return tuple(map(int, re.search(r"version (\d+)\.(\d+)", text).groups()))


class Installed:
    """The `minizinc` on the path. CI has 2.6.4."""

    def __init__(self, command):
        self.command = command
        self.version = version_in(run("minizinc", "--version").stdout)
        self.folders = json.loads(run("minizinc", "--config-dirs").stdout)

    def flatten(self, model):
        to_stdout = ["--input-from-stdin", "--output-fzn-to-stdout", "--no-output-ozn"]
        done = run(*self.command, *FLATTEN, *to_stdout, text=model)
        if done.returncode:
            raise FlatteningError(done.stderr)
        return done.stdout

    def solve(self, path, flags, timeout):
        show = ["--output-mode", "dzn", "--non-unique"]
        return run(*self.command, *show, *flags, path, timeout=timeout)

    def standard_file(self, name):
        return Path(self.folders["mznStdlibDir"], "std", name).read_text("utf-8")


class InNode:
    """The WebAssembly build from npm. It is slow to start, so one process serves every job."""

    def __init__(self):
        self.node = subprocess.Popen(
            ["node", Path(__file__).with_name("minizinc_in_node.js"), NPM_PACKAGE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        self.files = {"lazuli.msc": configuration(library="mznlib")} | {
            path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
            for path in LIBRARY.rglob("*.mzn")
        }
        self.version = version_in(self._ask(args=["--version"])["stdout"])

    def close(self):
        self.node.kill()
        self.node.communicate()

    def _ask(self, **job):
        print(json.dumps(job), file=self.node.stdin, flush=True)
        return json.loads(self.node.stdout.readline())

    def _compile(self, model):
        return self._ask(
            args=["--solver", "lazuli.msc", *FLATTEN, "model.mzn"],
            files=self.files | {"model.mzn": model},
            outputFiles=["model.fzn", "model.ozn"],
        )

    def flatten(self, model):
        answer = self._compile(model)
        if answer["code"]:
            raise FlatteningError(answer.get("stderr") or answer.get("message"))
        return answer["outputFiles"]["model.fzn"]

    def solve(self, path, flags, timeout):
        """What `minizinc --solver lazuli` does. This build cannot start a solver itself."""
        flat = self._compile(path.read_text("utf-8"))
        messages = flat.get("stderr", "")
        if flat["code"]:
            return subprocess.CompletedProcess(path, 1, "", messages)
        files = flat["outputFiles"]
        done = run(SOLVER, *flags, "-", text=files["model.fzn"], timeout=timeout)
        shown = self._ask(
            args=["--ozn-file", "model.ozn", "--non-unique"], files=files, stdin=done.stdout
        )
        messages += done.stderr + shown.get("stderr", "")
        status = done.returncode or shown["code"]
        return subprocess.CompletedProcess(path, status, shown.get("stdout", ""), messages)

    def standard_file(self, name):
        return self._ask(readStdlibFiles=[f"std/{name}"])["files"][f"std/{name}"]
