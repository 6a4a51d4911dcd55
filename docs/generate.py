"""Writes the files that come from the tables of options and of constraints: `make docs`."""

import itertools
import re
from pathlib import Path

from flatzinc.commands.registration import configuration
from flatzinc.constraints.table import TABLE as CONSTRAINTS
from flatzinc.constraints.table import comparisons, connectives, functions, set_constraints
from solver.options import TABLE, Option

ROOT = Path(__file__).parents[1]
NOTICE = "<!-- Written by `make docs`. -->\n"


def option_row(option: Option) -> str:
    flag = f"`-{option.letter}`, " * bool(option.letter) + f"`{option.flag}`"
    if isinstance(option.default, bool):
        return f"| {flag} | | | {option.help} |\n"
    values = ", ".join(f"`{value}`" for value in option.choices or [option.metavar])
    default = f"`{option.default}`" if option.default != "" else ""
    return f"| {flag} | {values} | {default} | {option.help} |\n"


def options_page() -> str:
    text = f"""{NOTICE}# Options

`fzn-lazuli` and `minizinc --solver lazuli` take the same flags, except that MiniZinc knows the
standard ones by their letters. `flatzinc.solve` takes the long names with underscores,
and there `num_solutions=0` is the same as leaving it out.
"""
    for topic, options in itertools.groupby(TABLE, lambda option: option.topic):
        text += f"\n## {topic}\n\n| Flag | Values | Default | Meaning |\n|---|---|---|---|\n"
        text += "".join(map(option_row, options))
    return text


def constraints_page() -> str:
    text = f"""{NOTICE}# Constraints

| MiniZinc constraint | Native or decomposed | How |
|---|---|---|
"""
    for path in sorted((ROOT / "mznlib").glob("fzn_*.mzn")):
        native = next(
            name for name in re.findall(r"\w+", path.read_text("utf-8")) if name in CONSTRAINTS
        )
        (definition,) = CONSTRAINTS[native].values()
        how = " ".join((definition.translate.__doc__ or "").split())
        text += f"| `{path.stem.removeprefix('fzn_')}` | native | {how} |\n"
    text += """| any other global, plain or reified | decomposed | By MiniZinc, into these. |

[Studies](studies.md#native-globals) measures the native forms against the decompositions.

## FlatZinc builtins

All are native. A star marks those that also have `_reif` and `_imp` forms.

"""
    groups = {
        "Comparisons": comparisons,
        "Connectives": connectives,
        "Functions": functions,
        "Sets": set_constraints,
    }
    for title, group in groups.items():
        names = dict.fromkeys(name for name, _ in group() if not name.endswith(("_reif", "_imp")))
        listed = (f"`{name}`" + r"\*" * (f"{name}_imp" in CONSTRAINTS) for name in names)
        text += f"- {title}: {', '.join(listed)}.\n"
    return text


def pages() -> dict[str, str]:
    return {
        "docs/options.md": options_page(),
        "docs/constraints.md": constraints_page(),
        "share/minizinc/solvers/lazuli.msc": configuration(),
    }


if __name__ == "__main__":
    for name, content in pages().items():
        (ROOT / name).write_text(content, "utf-8")
