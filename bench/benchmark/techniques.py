"""What dioph loses when one technique is switched off."""

import re

from . import command, models
from .parts import Settings
from .report import figure, mean, names, table

LIMIT = 1.0
FLOOR = 0.001
"""Shorter times are mostly compiling, and count as this."""


def descriptions() -> dict[str, str]:
    """The names that the hidden flag `--without` takes, with their comments in the source."""
    source = (models.ROOT / "src/search/technique.rs").read_text()
    found = re.findall(r'((?: */// .*\n)+) *\w+ = "(.*)",', source)
    return {name: " ".join(text.replace("///", "").split()) for text, name in found}


def contributions(settings: Settings) -> str:
    limit = min(LIMIT, settings.limit)
    chosen = settings.select(models.main_set())

    def seconds(model: models.Model, *flags: str) -> float:
        result = command.solve(model, limit, *flags)
        if FLOOR < result.seconds < 0.05:
            result = min(result, command.best_time(model, limit, *flags, patience=0.005))
        return min(max(result.seconds, FLOOR), limit)

    usual = {model.name: seconds(model) for model in chosen}
    rows = []
    for technique, description in descriptions().items():
        times = {model.name: seconds(model, f"--without={technique}") for model in chosen}
        ratios = {name: times[name] / usual[name] for name in usual}
        lost = sum(usual[name] < limit == times[name] for name in usual)
        worst = max(ratios, key=ratios.__getitem__)
        bound = "over " if times[worst] == limit else ""
        most = f"{bound}{figure(ratios[worst])} on {names([worst])}" if ratios[worst] > 2 else ""
        rows.append([f"`{technique}`: {description}", mean(list(ratios.values())), most, str(lost)])
    return (
        f"Each row switches one technique off on the {len(chosen)} models. Times count as at least "
        f"1 ms and at most {limit:g} s, so a slowdown is a lower bound.\n\n"
    ) + table(["without", "mean slowdown", "largest", f"models pushed past {limit:g} s"], rows)
