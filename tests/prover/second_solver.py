"""cvc5's verdict on an SMT-LIB script. Each try has a process of its own, since some cannot be interrupted."""

import os
import signal
import sys
from pathlib import Path

import cvc5

# No one procedure settles every non-linear step. They are tried in turn, each for longer in the second round.
PROCEDURES = [{"nl-cov": "true", "nl-ext": "none"}, {"nl-ext-tplanes": "true"}, {"nl-cov": "true", "nl-ext": "light"}]
CPU_SECONDS = (0.4, 20)


def _solve(script, options):
    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in options.items():
        solver.setOption(name, value)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "step")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.strip()


def verdict(script, rounds=CPU_SECONDS):
    codes = {"unsat": 10, "sat": 11}
    for seconds in rounds:
        for options in PROCEDURES:
            if not (child := os.fork()):
                try:
                    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
                    os._exit(codes.get(_solve(script, options), 1))
                finally:
                    os._exit(1)
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            for name in codes:
                if codes[name] == code:
                    return name
    return "unknown"


if __name__ == "__main__":
    for path in sys.argv[1:]:
        print(verdict(Path(path).read_text()), flush=True)
