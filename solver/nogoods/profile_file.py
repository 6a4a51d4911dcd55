"""The file that `--nogood-profile` writes. docs/formats.md describes it."""

import json
from pathlib import Path
from typing import Any

from solver.files import FormatError, write_atomically
from solver.nogoods.database import FIXED_POINT, Metric
from solver.nogoods.profile import Profile
from solver.options import METRIC_NAMES

FORMAT, VERSION = "lazuli-profile", 1
WEIGHTS = ("unweighted", "conflicts", "proof", "useful-proof")


def save_profile(profile: Profile, path: str, model: str, is_complete: bool) -> None:
    proof_size, samples = profile.trim(), list(profile.samples)
    badness = [sample.badness.to_list() for sample in samples]
    rankings = [sample.rankings.to_list() for sample in samples]

    def natural(metric: int, value: int) -> float:
        is_logarithm = metric in (Metric.ACTIVITY, Metric.SPACE)
        return round(-value / FIXED_POINT, 3) if is_logarithm else value

    metrics = list(enumerate(METRIC_NAMES))
    document = {
        "format": FORMAT,
        "version": VERSION,
        "model": model,
        "complete": is_complete,
        "cut_short": profile.is_cut_short,
        "conflicts": len(profile.derivations),
        "proof_size": proof_size,
        "propagations": profile.propagations,
        "values": {
            name: [natural(index, row[index]) for row in badness] for index, name in metrics
        },
        "rankings": {name: [round(row[index], 4) for row in rankings] for index, name in metrics},
        "weights": {
            "unweighted": [1] * len(samples),
            "conflicts": [len(sample.conflicts) for sample in samples],
            "proof": [sample.proof_uses for sample in samples],
            "useful-proof": [sample.useful_uses for sample in samples],
        },
        "reductions": [[each.nogoods, each.single, each.idle] for each in profile.reductions],
        "sums_learnt": profile.sums_learnt.to_list(),
        "sums_used": profile.sums_used.to_list(),
    }
    write_atomically(path, json.dumps(document, separators=(",", ":")).encode())


def load_profile(path: str) -> dict[str, Any]:
    try:
        document: dict[str, Any] = json.loads(Path(path).read_bytes())
        if document["format"] != FORMAT:
            raise KeyError("format")
        if document["version"] > VERSION:
            raise FormatError("the profile is from a newer Lazuli: upgrade to read it")
        columns = [document["weights"][name] for name in WEIGHTS]
        columns += [
            document[part][name] for part in ("values", "rankings") for name in METRIC_NAMES
        ]
        counts = [document[name] for name in ("conflicts", "proof_size", "propagations")]
        others = [counts, document["sums_learnt"], document["sums_used"], *document["reductions"]]
        is_numeric = all(abs(number) < 2**63 for column in columns + others for number in column)
        is_regular = len({len(column) for column in columns}) == 1
        is_regular = is_regular and all(len(row) == 3 for row in document["reductions"])
        if not (
            is_numeric and is_regular and {"model", "complete", "cut_short"} <= document.keys()
        ):
            raise KeyError("columns")
    except (KeyError, TypeError, ValueError, RecursionError):
        raise FormatError("this is not a nogood profile, or it is damaged") from None
    return document
