"""One self-contained HTML page."""

import base64
from html import escape
from typing import Any

from flatzinc.report import figures
from flatzinc.report.analysis import advice, moments
from solver.nogoods.profile_file import WEIGHTS
from solver.options import METRIC_NAMES

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .45rem; text-align: right; border-bottom: 1px solid #ddd }
th[colspan] { text-align: center } th[scope=row] { text-align: left }
td:nth-child(4n+2) { border-left: 1px solid #ddd }
"""
RANKINGS = """At each sampled propagation, the nogood is ranked among the database by each metric:
0 is the best and 1 the worst. A metric is useful if the weight lies to the left. A propagation
counts once (unweighted), once for each conflict that used it (conflicts), for each of those in the
trimmed proof (proof), or for each of those whose nogood the proof uses more than most
(useful-proof)."""


def image(content: bytes, description: str) -> str:
    data = base64.b64encode(content).decode()
    return f'<img alt="{description}" src="data:image/png;base64,{data}">'


def moments_table(profile: dict[str, Any]) -> str:
    rows = ["<th></th>" + "".join(f'<th colspan="4">{name}</th>' for name in WEIGHTS)]
    rows.append(
        "<th></th>" + "<th>mean</th><th>dev.</th><th>skew</th><th>better half</th>" * len(WEIGHTS)
    )
    for metric in METRIC_NAMES:
        cells = []
        for weighting in WEIGHTS:
            found = moments(profile, metric, weighting)
            cells += (
                [*(f"{n:.2f}" for n in found[:3]), f"{found.better_half:.0%}"]
                if found
                else ["-"] * 4
            )
        rows.append(
            f'<th scope="row">{metric}</th>' + "".join(f"<td>{cell}</td>" for cell in cells)
        )
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def render(profile: dict[str, Any]) -> str:
    title, samples = (
        f"Nogoods of {escape(str(profile['model']))}",
        len(profile["weights"]["unweighted"]),
    )
    summary = (
        f"{profile['conflicts']:,} conflicts, {profile['proof_size']:,} of them in the "
        "trimmed proof. "
        f"Nogoods made {profile['propagations']:,} propagations, of which {samples:,} are sampled."
    )
    if not profile["complete"]:
        summary += " The search did not finish, so the proof is only that of what it had shown."
    if profile["cut_short"]:
        summary += " Recording stopped early, at its memory bound."
    notes = "".join(f"<li>{escape(note)}</li>" for note in advice(profile))
    sections = {"What this suggests": f"<ul>{notes}</ul>"}
    if samples:
        plot = image(figures.densities(profile), "The density of the rankings by each metric")
        sections["Rankings"] = f"<p>{RANKINGS}</p>{plot}{moments_table(profile)}"
        sections["Correlations"] = image(
            figures.correlation_matrix(profile), "Correlations of the rankings"
        )
    if profile["reductions"]:
        sections["At each reduction"] = image(figures.reductions(profile), "Shares of idle nogoods")
    if profile["sums_learnt"]:
        sections["Partial sums"] = image(figures.partial_sums(profile), "Sizes of partial sum")
    body = "\n".join(f"<h2>{heading}</h2>\n{content}" for heading, content in sections.items())
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>\n'
        f"<style>{STYLE}</style>\n<h1>{title}</h1>\n<p>{summary}</p>\n{body}\n</html>\n"
    )
