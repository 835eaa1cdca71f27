"""Markdown for the figures, and their places in the docs."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean

from .models import ROOT
from .results import Result

PAGE = ROOT / "docs/performance.md"


def figure(value: float) -> str:
    """Two significant digits, or the whole number if it has more."""
    return f"{value:,.0f}" if value >= 9.95 else f"{value:#.2g}"


def milliseconds(result: Result | None) -> str:
    return "" if result is None else result.failure or figure(result.seconds * 1000)


def mean(ratios: Sequence[float]) -> str:
    return figure(geometric_mean(ratios)) if ratios else "not measured"


def names(items: Iterable[str]) -> str:
    return ", ".join(f"`{item}`" for item in items) or "none"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["--:"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))


def rewrite(section: str, text: str, path: Path = PAGE) -> None:
    """Replaces what stands between `<!-- section -->` and `<!-- end -->`."""
    pattern = re.compile(f"(<!-- {section} -->\n).*?(<!-- end -->)", re.DOTALL)
    page, replaced = pattern.subn(lambda found: f"{found[1]}{text}\n{found[2]}", path.read_text())
    if replaced != 1:
        raise ValueError(f"{path} needs exactly one `<!-- {section} -->`")
    path.write_text(page)
