"""The purpose-written C loops of bench/loops.c."""

import subprocess
import tempfile
from pathlib import Path

from .models import ROOT, Model
from .results import Result, judge_number


def run_all(models: list[Model]) -> dict[str, Result]:
    """The best of five runs, for those of the models that have a loop."""
    with tempfile.TemporaryDirectory() as scratch:
        binary = Path(scratch, "loops")
        source = ROOT / "bench/loops.c"
        subprocess.run(["cc", "-O3", "-march=native", source, "-o", binary, "-lm"], check=True)
        text = subprocess.check_output([binary, *(model.name for model in models)], text=True)
    by_name = {model.name: model for model in models}
    rows = (line.split("\t") for line in text.splitlines())
    return {
        name: judge_number(by_name[name], float(seconds), int(answer))
        for name, answer, seconds in rows
    }
