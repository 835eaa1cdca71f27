"""`dioph smt` behind pySMT, and against Z3 on seeded random scripts.

SMT_SCRIPTS sets the number of random scripts, and SMT_SEED the first seed.
"""

import os
import random
import re
import subprocess

from pysmt.logics import QF_LIA, QF_NIA
from pysmt.shortcuts import GT, LT, And, Equals, Int, Not, Solver, Symbol, Times, get_env
from pysmt.typing import INT


def test_pysmt_drives_it_as_a_generic_solver(dioph_binary):
    get_env().factory.add_generic_solver("dioph", [dioph_binary, "smt"], [QF_NIA, QF_LIA])
    x, y, flag = Symbol("x", INT), Symbol("y", INT), Symbol("flag")
    with Solver(name="dioph", logic=QF_NIA) as solver:
        solver.add_assertion(And(Equals(Times(x, y), Int(391)), LT(x, y), LT(y, Int(-1))))
        solver.add_assertion(Not(flag))
        assert solver.solve()
        solver.push()
        solver.add_assertion(GT(x, Int(-23)))
        assert not solver.solve()
        solver.pop()
        assert solver.solve()
        assert [solver.get_py_value(name) for name in (x, y, flag)] == [-23, -17, False]


class Generator:
    """Scripts with open variables, divisors that can be zero, and several levels."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.integers = ["x", "y", "z", "w"][: self.random.randint(1, 4)]
        self.large = self.random.random() < 0.2

    def constant(self):
        value = self.random.choice([0, 1, 1, 2, 2, 3, 4, 5, 6, 7, 12])
        if self.large and self.random.random() < 0.3:
            value += 2 ** self.random.choice([16, 32, 63, 64, 127]) - 3
        return f"(- {value})" if self.random.random() < 0.3 else str(value)

    def term(self, depth):
        if depth == 0 or self.random.random() < 0.2:
            is_variable = self.random.random() < 0.7
            return self.random.choice(self.integers) if is_variable else self.constant()
        a, b, c = self.term(depth - 1), self.term(depth - 1), self.constant()
        forms = [f"({operator} {a} {b})" for operator in "+ + + - - * * * div mod".split()]
        forms += [f"(* {c} {a})", f"(* {c} {a})", f"(div {a} {c})", f"(mod {a} {c})"]
        forms += [f"(abs {a})", f"(ite {self.formula(0)} {a} {b})", f"(let ((x {a})) (* x x))"]
        return self.random.choice(forms)

    def formula(self, depth):
        if depth == 0 or self.random.random() < 0.5:
            if self.random.random() < 0.1:
                return self.random.choice(["p", "q"])
            operator = self.random.choice("= = = distinct < <= > >=".split())
            count = self.random.choice([2, 2, 2, 2, 3])
            terms = (self.term(self.random.randint(0, depth + 1)) for _ in range(count))
            return f"({operator} {' '.join(terms)})"
        operator = self.random.choice("not and or or => xor = ite".split())
        count = {"not": 1, "ite": 3}.get(operator, 2)
        return f"({operator} {' '.join(self.formula(depth - 1) for _ in range(count))})"

    def script(self):
        lines = [f"(declare-const {name} Int)" for name in self.integers]
        lines += ["(declare-const p Bool)", "(declare-const q Bool)"]
        depth = 0
        for _ in range(4):
            if depth and self.random.random() < 0.4:
                lines.append("(pop 1)")
                depth -= 1
            if self.random.random() < 0.7:
                lines.append("(push 1)")
                depth += 1
            lines += [f"(assert {self.formula(2)})" for _ in range(self.random.randint(1, 2))]
            assumption = self.random.choice(["", "", "p", "(not q)"])
            lines.append(f"(check-sat-assuming ({assumption}))")
        return "\n".join(lines)


def answers(command, scripts):
    text = "\n(reset)\n".join(f"(set-option :timeout 250)\n{script}" for script in scripts)
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    assert "(error" not in done.stdout
    assert not done.stderr
    return re.findall(r"^(?:sat|unsat|unknown)$", done.stdout, re.MULTILINE)


def test_random_scripts_never_contradict_z3(dioph_binary, find_tool):
    first = int(os.environ.get("SMT_SEED", "0"))
    seeds = range(first, first + int(os.environ.get("SMT_SCRIPTS", "100")))
    scripts = [Generator(seed).script() for seed in seeds]
    ours = answers([dioph_binary, "smt", "--threads", "1"], scripts)
    theirs = answers([find_tool("z3"), "-in"], scripts)
    assert len(ours) == len(theirs) == 4 * len(scripts)
    for index, pair in enumerate(zip(ours, theirs, strict=True)):
        assert set(pair) != {"sat", "unsat"}, f"check {index % 4} of\n{scripts[index // 4]}"
    for name, given in [("dioph", ours), ("Z3", theirs)]:
        print(name, {word: given.count(word) for word in ("sat", "unsat", "unknown")})
    assert ours.count("sat") > len(ours) / 5
    assert ours.count("unsat") > len(ours) / 10
