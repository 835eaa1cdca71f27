"""Runs the `dioph` command."""

import json
import os
import subprocess
from typing import Any

from .models import ROOT, Model
from .results import TIMEOUT, WRONG, Result, is_listed, judge, judge_number

BINARY = os.environ.get("DIOPH", str(ROOT / "target/release/dioph"))


class WrongAnswerError(Exception):
    """No figure is worth writing once dioph has been wrong."""


def output(*arguments: str, text: str = "") -> str:
    run = subprocess.run([BINARY, *arguments], input=text, capture_output=True, text=True)
    if run.returncode not in (0, 3):
        raise RuntimeError(f"dioph {' '.join(arguments)} failed:\n{run.stderr}")
    return run.stdout


def export(model: Model, language: str) -> str | None:
    """The model in another language, or `None` if that cannot express it."""
    arguments = [BINARY, "export", "-", "--to", language]
    run = subprocess.run(arguments, input=model.text(), capture_output=True, text=True)
    return run.stdout if run.returncode == 0 else None


def json_lines(command: str, model: Model, *flags: str) -> list[dict[str, Any]]:
    lines = output(command, "-", "--json", *flags, text=model.text()).splitlines()
    return [json.loads(line) for line in lines]


def solve(model: Model, limit: float, *flags: str, threads: int = 1) -> Result:
    """One run, timed by dioph from the parsed model to the last answer."""
    question = [] if model.objective else ["--all" if is_listed(model) else "--count"]
    limits = [f"--time-limit={round(limit * 1000)}ms", f"--threads={threads}"]
    *found, last = json_lines("solve", model, *question, *limits, *flags)
    if last["status"] in ("unknown", "satisfiable"):
        return TIMEOUT
    seconds = last["stats"]["seconds"]
    if is_listed(model):
        solutions = [{name: int(v) for name, v in line["values"].items()} for line in found]
        result = judge(model, seconds, solutions)
    else:
        result = judge_number(model, seconds, int(last["solutions"]))
    if result == WRONG:
        raise WrongAnswerError(f"{model.name} {' '.join(flags)}: {last}\n{model.text()}")
    return result


def best_time(model: Model, limit: float, *flags: str, threads: int = 1) -> Result:
    """The best of up to five runs, fewer once they have taken a second."""
    results: list[Result] = []
    while len(results) < 5 and sum(result.seconds for result in results) < 1:
        results.append(solve(model, limit, *flags, threads=threads))
    return min(results)
