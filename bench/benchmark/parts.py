"""The parts of the benchmark. Each measures one thing and gives its section of the docs."""

import json
import os
import platform
import re
import statistics
import subprocess
import time
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from . import chart, command, flatzinc, loops, models, peers
from .models import ROOT, Model
from .report import figure, mean, milliseconds, names, table
from .results import REFUSED, TIMEOUT, WRONG, Result, is_listed

SHUFFLES = 5


@dataclass(frozen=True)
class Settings:
    limit: float
    chosen: list[str]
    """The names of the models to run, or none for all."""
    write: bool

    def select(self, candidates: list[Model]) -> list[Model]:
        return [model for model in candidates if not self.chosen or model.name in self.chosen]


def machine() -> str:
    def first_version(*arguments: str) -> str:
        run = subprocess.run(arguments, capture_output=True, text=True)
        return str(re.findall(r"\d+\.\d+\.\d+", run.stdout + run.stderr)[0])

    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"{(processor or [platform.machine()])[0]}, {os.cpu_count()} cores, {platform.system()}. "
        f"dioph {first_version(command.BINARY, '--version')}, "
        f"Gecode {first_version('fzn-gecode', '--help')} "
        f"behind MiniZinc {first_version('minizinc', '--version')}, "
        f"OR-Tools {version('ortools')}, Z3 {first_version('z3', '--version')}, "
        f"Yices {first_version('yices-smt2', '--version')}, "
        f"C compiler {first_version('cc', '--version')}."
    )


def race(chosen: list[Model], limit: float) -> dict[str, dict[str, Result]]:
    ours = {model.name: command.best_time(model, limit) for model in chosen}
    theirs = peers.run_all(chosen, limit)
    return {name: {"dioph": result, **theirs[name]} for name, result in ours.items()}


def race_report(results: dict[str, dict[str, Result]], limit: float) -> str:
    """A model that dioph does not solve counts as taking it the whole limit."""
    solvers = list(dict.fromkeys(solver for row in results.values() for solver in row))
    rows = [[name, *(milliseconds(row.get(s)) for s in solvers)] for name, row in results.items()]
    solved = (sum(row[s].solved for row in results.values() if s in row) for s in solvers)
    rows.append([f"**solved of {len(results)}**", *(f"**{count}**" for count in solved)])

    ours = {name: min(row["dioph"].seconds, limit) for name, row in results.items()}
    best = {name: min(row[peer] for peer in peers.PEERS) for name, row in results.items()}
    gains = {n: peer.seconds / ours[n] for n, peer in best.items() if 0.005 < peer.seconds <= limit}
    lines = [
        table(["milliseconds", *solvers], rows),
        "",
        f"- The peers together solve {sum(peer.solved for peer in best.values())}. "
        f"On the {len(gains)} that take the best peer over 5 ms, dioph is "
        f"{mean(list(gains.values()))} times as fast in the geometric mean.",
        "- Models on which a peer is faster than dioph: "
        f"{names(name for name in best if best[name].seconds < ours[name])}.",
    ]
    ratios = {n: ours[n] / row["C loop"].seconds for n, row in results.items() if "C loop" in row}
    if ratios:
        lines.append(
            f"- dioph's time over the C loop's is {mean(list(ratios.values()))} in the geometric "
            f"mean. The loop is faster on: {names(n for n, ratio in ratios.items() if ratio > 1)}."
        )
    return "\n".join(lines)


def against_peers(settings: Settings) -> str:
    chosen = settings.select(models.main_set())
    by_loop = loops.run_all(chosen)
    results = race(chosen, settings.limit)
    for name, result in by_loop.items():
        results[name]["C loop"] = result
    if settings.write:
        (ROOT / "docs/performance.svg").write_text(chart.draw(results, settings.limit))
    return race_report(results, settings.limit)


def held_out(settings: Settings) -> str:
    results = race(settings.select(models.folder("held-out")), settings.limit)
    return race_report(results, settings.limit)


def shuffle(settings: Settings) -> str:
    rows, steady = [], 0
    for model in settings.select(models.main_set()):
        orders = [model, *map(model.shuffled, range(SHUFFLES))]
        results = [command.solve(order, settings.limit) for order in orders]
        fastest, slowest = min(results), max(results)
        if slowest.seconds <= 0.05:
            steady += 1
            continue
        spread = figure(slowest.seconds / fastest.seconds) if slowest.solved else ""
        rows.append([model.name, *map(milliseconds, (results[0], fastest, slowest)), spread])
    header = ["milliseconds", "as written", "fastest", "slowest", "slowest / fastest"]
    return f"{table(header, rows)}\n\nThe other {steady} models stay under 50 ms in every order."


def threads(settings: Settings) -> str:
    rows = []
    for model in settings.select(models.folder("long")):
        one, two = (command.solve(model, settings.limit, threads=count) for count in (1, 2))
        gain = figure(one.seconds / two.seconds) if one.solved and two.solved else ""
        rows.append([model.name, milliseconds(one), milliseconds(two), gain])
    return table(["milliseconds", "one thread", "two threads", "speed-up"], rows)


def footprint(_: Settings) -> str:
    path = ROOT / "bench/models/speed/cubes-2e6.dio"
    lines = peak = 0
    started = time.perf_counter()
    arguments = [command.BINARY, "solve", str(path), "--all", "--json", "--threads=1"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        # The kernel's total for a child includes its parent's memory, so the peak is sampled.
        while chunk := process.stdout.read(1 << 20):
            lines += chunk.count(b"\n")
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
    listing = time.perf_counter() - started
    if lines - 1 != models.read(path).expected:
        raise command.WrongAnswerError(f"{path.name} printed {lines - 1} solutions")

    times = []
    for _run in range(200):
        started = time.perf_counter()
        command.output("solve", "-e", "x in 1..9; x^2 = 49")
        times.append(time.perf_counter() - started)
    return (
        f"- Listing the {lines - 1:,} solutions of `cubes-2e6` as JSON takes {figure(listing)} s "
        f"and at most {figure(peak / 1000)} MB.\n"
        f"- A trivial model takes {figure(statistics.median(times) * 1000)} ms as a whole process, "
        "in the median of 200 runs."
    )


def listing_time(model: Model, limit: float) -> Result:
    """The time to print more solutions than are worth reading back."""
    flags = ["--all", "--json", "--threads=1", f"--time-limit={round(limit * 1000)}ms"]
    text = command.output("solve", "-", *flags, text=model.text())
    last = json.loads(text[text.rindex("\n", 0, -1) :])
    return Result(last["stats"]["seconds"]) if last["status"] == "complete" else TIMEOUT


def through_minizinc(settings: Settings) -> str:
    rows, refused, quick = [], [], 0
    for model in settings.select(models.main_set()):
        compiled = flatzinc.of_model("dioph", model)
        if compiled is None:
            refused.append(model.name)
            continue
        # FlatZinc has no way to ask for a count, so both sides list every solution.
        direct = (command.best_time if is_listed(model) else listing_time)(model, settings.limit)
        runs = 3 if direct.seconds < 0.3 else 1
        flattened = min(
            flatzinc.solve("dioph", model, compiled, settings.limit) or REFUSED for _ in range(runs)
        )
        if flattened == WRONG:
            raise command.WrongAnswerError(f"{model.name} through MiniZinc")
        if max(direct, flattened).seconds <= 0.01:
            quick += 1
            continue
        ratio = figure(flattened.seconds / direct.seconds) if max(direct, flattened).solved else ""
        rows.append([model.name, milliseconds(direct), milliseconds(flattened), ratio])
    return (
        f"{table(['milliseconds', '`.dio`', 'through MiniZinc', 'ratio'], rows)}\n\n"
        f"Another {quick} models take under 10 ms either way. "
        f"MiniZinc's 64 bits cannot hold: {names(refused)}."
    )
