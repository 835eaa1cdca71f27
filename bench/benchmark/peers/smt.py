"""Z3 and Yices, in one incremental session on the script that `dioph export` writes."""

import re
import subprocess
import threading
import time
from dataclasses import replace

from .. import command
from ..models import Model, Solution, Variable
from ..results import REFUSED, TIMEOUT, Result, judge

GAIN = "objective_gain"


class UndecidedError(Exception):
    """The solver ended, or answered neither `sat` nor `unsat`."""


def solve_with_z3(model: Model, limit: float) -> Result:
    return solve(["z3", "-in"], model, limit)


def solve_with_yices(model: Model, limit: float) -> Result:
    return solve(["yices-smt2", "--incremental"], model, limit)


def solve(arguments: list[str], model: Model, limit: float) -> Result:
    asked = model
    if model.objective:
        gain = f"{GAIN} = {'-' if model.sense == 'minimize' else ''}({model.objective})"
        variables = (*model.variables, Variable(GAIN, None, None))
        asked = replace(model, variables=variables, constraints=(*model.constraints, gain))
    script = command.export(replace(asked, sense="", objective=""), "smtlib")
    if script is None:
        return REFUSED
    pipe = subprocess.PIPE
    with subprocess.Popen(arguments, stdin=pipe, stdout=pipe, text=True) as process:
        session = Session(process, [variable.name for variable in asked.variables])
        timer = threading.Timer(limit, process.kill)
        timer.start()
        started = time.perf_counter()
        try:
            session.ask(script.partition("(check-sat)")[0] + '(echo "ready")')
            started = time.perf_counter()
            solutions = session.optimize() if model.objective else session.enumerate()
            return judge(model, time.perf_counter() - started, solutions)
        except (UndecidedError, BrokenPipeError):
            return TIMEOUT if time.perf_counter() - started > limit / 2 else REFUSED
        finally:
            timer.cancel()
            process.kill()
            process.communicate()


def literal(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


class Session:
    def __init__(self, process: "subprocess.Popen[str]", names: list[str]) -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        self.input, self.output, self.names = process.stdin, process.stdout, names

    def ask(self, commands: str) -> str:
        """Sends commands of which only the last has a reply."""
        print(commands, file=self.input, flush=True)
        reply = ""
        while not reply.strip() or reply.count("(") > reply.count(")"):
            line = self.output.readline()
            if not line or line.startswith("(error"):
                raise UndecidedError
            reply += line
        return reply.strip()

    def check(self, commands: str) -> Solution | None:
        reply = self.ask(commands + "(check-sat)")
        if reply == "unsat":
            return None
        if reply != "sat":
            raise UndecidedError
        values = re.findall(
            r"\((\w+) (\(- )?(\d+)\)", self.ask(f"(get-value ({' '.join(self.names)}))")
        )
        return {name: -int(digits) if minus else int(digits) for name, minus, digits in values}

    def enumerate(self) -> list[Solution]:
        solutions = []
        blocking = ""
        while (solution := self.check(blocking)) is not None:
            solutions.append(solution)
            same = " ".join(f"(= {name} {literal(value)})" for name, value in solution.items())
            blocking = f"(assert (not (and true {same})))"
        return solutions

    def optimize(self) -> list[Solution]:
        """Asks for a step up that doubles on success, and falls back on failure."""
        first = self.check("(push 1)")
        solutions, step = ([first], 1) if first else ([], 0)
        while step:
            bound = literal(solutions[-1][GAIN] + step)
            if better := self.check(f"(pop 1)(push 1)(assert (>= {GAIN} {bound}))"):
                solutions.append(better)
            step = step * 2 if better else step // 2
        return solutions
