"""A dot plot of every solver's time on every model, as SVG."""

import math
from html import escape

from .results import Result

LEFT, TOP, ROW, DECADE, UNSOLVED = 150, 62, 20, 88, 120
FASTEST_EXPONENT = -5

# Colours that stay apart for colour-blind readers, each with a shape of its own.
MARKS = {
    "dioph": ("#d55e00", "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0"),
    "C loop": ("#222222", "M-1.5-7h3v14h-3z"),
    "Gecode": ("#0072b2", "M-4-4h8v8h-8z"),
    "CP-SAT": ("#009e73", "M0-5l5 9h-10z"),
    "Z3": ("#cc79a7", "M0-5l5 5-5 5-5-5z"),
    "Yices": ("#e69f00", "M0 5l5-9h-10z"),
}


def mark(solver: str, x: float, y: float) -> str:
    colour, outline = MARKS[solver]
    return f'<path transform="translate({x:.1f} {y})" fill="{colour}" d="{outline}"/>'


def label(text: str, x: float, y: float, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y + 4}" text-anchor="{anchor}">{escape(text)}</text>'


def position(seconds: float) -> float:
    return LEFT + DECADE * (math.log10(max(seconds, 10**FASTEST_EXPONENT)) - FASTEST_EXPONENT)


def draw(results: dict[str, dict[str, Result]], limit: float) -> str:
    right, bottom = position(limit), TOP + ROW * len(results)
    width = right + UNSOLVED + 20
    parts = [f'<rect width="{width:.0f}" height="{bottom}" fill="white"/>']
    for place, solver in enumerate(MARKS):
        x = LEFT + 90.0 * place
        parts += [mark(solver, x, 14), label(solver, x + 10, 14, "start")]
    ticks = ("10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s")
    for exponent, tick in enumerate(ticks, FASTEST_EXPONENT):
        if (x := position(10**exponent)) <= right:
            parts.append(f'<path d="M{x:.0f} {TOP - 10}V{bottom - 10}" stroke="#ddd"/>')
            parts.append(label(tick, x, TOP - 22, "middle"))
    parts.append(label("not solved", right + 70, TOP - 22, "middle"))

    for row, name in enumerate(sorted(results, key=lambda name: results[name]["dioph"])):
        y = TOP + ROW * row
        parts.append(f'<path d="M{LEFT} {y}H{right:.0f}" stroke="#eee"/>')
        parts.append(label(name, LEFT - 12, y, "end"))
        for place, solver in reversed(list(enumerate(MARKS))):
            if result := results[name].get(solver):
                x = position(result.seconds) if result.solved else right + 24 + 16 * place
                parts.append(mark(solver, x, y))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {bottom}" '
        'font-family="sans-serif" font-size="12" fill="#222">'
    )
    title = "<title>Solving time of each solver on each model, on a logarithmic scale</title>"
    return "\n".join([opening, title, *parts, "</svg>\n"])
