"""The paper's two tables, with our figures beside its own."""

import csv
from typing import Any

from . import command, models
from .parts import Settings
from .report import figure, table

PAGE = models.ROOT / "docs/methods.md"
SIZES = ["variables", "rules", "nodes", "activations"]
OPERATIONS = ["root", "exp", "div", "divQ", "multI", "multF", "sum", "sumQ"]
PATIENCE = 3
"""A row that the paper finished gets this many times the usual limit."""


def measure(model: models.Model, method: str, limit: float, *flags: str) -> dict[str, Any]:
    limits = (f"--method={method}", f"--time-limit={round(limit * 1000)}ms")
    return command.json_lines("compare", model, *limits, *flags)[0]


def beside(ours: int, theirs: str | None) -> str:
    return f"{ours:,}" if theirs in (None, str(ours)) else f"{ours:,} ({int(theirs or 0):,})"


def search_cells(ours: dict[str, Any], theirs: dict[str, str]) -> list[str]:
    stats = ours["stats"]
    sizes = [beside(stats[size], theirs[size]) for size in SIZES]
    if not ours["finished"]:
        return [*sizes[:2], "", "", "", "unfinished"]
    effective = f"{100 * stats['effective'] / stats['activations']:.2f}"
    if effective != theirs["effective"]:
        effective += f" ({theirs['effective']})"
    return [*sizes, effective, f"{figure(stats['seconds'])} ({figure(float(theirs['seconds']))})"]


def counts(ours: dict[str, Any]) -> dict[str, int]:
    each = {name: int(ours["operations"][name]) for name in OPERATIONS}
    return each | {"total": sum(each.values())}


def tables(settings: Settings) -> str:
    by_name = {model.name: model for model in settings.select(models.main_set())}
    lines = (models.ROOT / "bench/paper.tsv").read_text().splitlines()
    search, operations = [], []
    for theirs in csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"):
        if theirs["model"] not in by_name:
            continue
        limit = settings.limit * (PATIENCE if theirs["nodes"] else 1)
        ours = measure(by_name[theirs["model"]], theirs["method"], limit)
        label = f"{theirs['model']} {theirs['method']}"
        search.append([label, *search_cells(ours, theirs)])
        if ours["finished"]:
            cells = (beside(round(n / 1000), theirs[name]) for name, n in counts(ours).items())
            operations.append([label, *cells])
    return "\n\n".join(
        [
            table(["", *SIZES, "% effective", "seconds"], search),
            "Interval operations, in thousands:",
            table(["", *OPERATIONS, "total"], operations),
            *(
                schedules(model, settings.limit)
                for model in by_name.values()
                if model.name == "opt"
            ),
            widths([m for m in by_name.values() if m.name in ("opt", "kyoto")], settings.limit),
        ]
    )


def schedules(model: models.Model, limit: float) -> str:
    ours, cycling = (
        counts(measure(model, "2a", limit, f"--schedule={schedule}"))["total"]
        for schedule in ("hierarchical", "cycling")
    )
    return (
        f"On `{model.name}` under 2a, `--schedule cycling` takes {figure(cycling / ours)} times "
        "the operations of the hierarchical schedule. The paper reports almost three times."
    )


def widths(chosen: list[models.Model], limit: float) -> str:
    def ratio(model: models.Model, method: str) -> str:
        words, big = (
            command.best_time(model, limit, f"--method={method}", f"--arithmetic={width}").seconds
            for width in ("auto", "big")
        )
        return figure(big / words)

    methods = ["1a", "3c", "auto"]
    rows = ([model.name, *(ratio(model, method) for method in methods)] for model in chosen)
    return "Time with `--arithmetic big` over time with the default:\n\n" + table(
        ["", *methods], rows
    )
