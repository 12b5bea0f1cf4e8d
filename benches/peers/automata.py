"""Times Mata, OpenFst and interegular, in the protocol of benches/src/bin/decide.rs.

automata.py (mata|openfst) CAP (minimal|subset) FILE...
automata.py interegular CAP overlap RULES
"""

import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

Work = Callable[[], str]


@dataclass
class Automaton:
    states: int = 0
    initial: list[int] = field(default_factory=list)
    final: list[int] = field(default_factory=list)
    moves: list[tuple[int, int, int]] = field(default_factory=list)


def read(path: str, symbols: dict[str, int]) -> Automaton:
    """Reads an @NFA-explicit file. Symbols are numbered from 1."""
    names: dict[str, int] = {}
    automaton = Automaton()

    def state(name: str) -> int:
        return names.setdefault(name, len(names))

    for line in Path(path).read_text().splitlines():
        match line.split():
            case ["%Initial", *states]:
                automaton.initial += map(state, states)
            case ["%Final", *states]:
                automaton.final += map(state, states)
            case [source, symbol, target]:
                number = symbols.setdefault(symbol, len(symbols) + 1)
                automaton.moves.append((state(source), number, state(target)))
    automaton.states = len(names)
    return automaton


def mata(automata: list[Automaton]) -> Work:
    from libmata.nfa import nfa

    operands = [nfa.Nfa(automaton.states) for automaton in automata]
    for operand, automaton in zip(operands, automata):
        operand.make_initial_states(automaton.initial)
        operand.make_final_states(automaton.final)
        for move in sorted(automaton.moves):
            operand.add_transition(*move)

    def minimal() -> str:
        dfa = nfa.determinize(operands[0])
        dfa.trim()
        return str(nfa.minimize(dfa, {"algorithm": "hopcroft"}).num_of_states())

    def subset() -> str:
        return "yes" if nfa.is_included(*operands, params={"algorithm": "antichains"}) else "no"

    return minimal if len(operands) == 1 else subset


def openfst(automata: list[Automaton], folder: str, cap: float) -> Work:
    for index, automaton in enumerate(automata):
        start = automaton.states
        lines = [f"{start} {state} 0" for state in automaton.initial]
        lines += [f"{source} {target} {symbol}" for source, symbol, target in automaton.moves]
        lines += map(str, automaton.final)
        script = f"fstcompile --acceptor | fstrmepsilon | fstarcsort > {index}.fst"
        subprocess.run(script, shell=True, cwd=folder, input="\n".join(lines).encode(), check=True)

    def states(pipeline: str) -> int:
        script = f"{pipeline} | fstconnect | fstinfo --info_type=long --test_properties=false"
        # `timeout` ends the whole pipeline.
        command = ["timeout", str(cap), "sh", "-c", script]
        run = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        if run.returncode == 124:
            sys.exit(0)
        counts = (line for line in run.stdout.splitlines() if line.startswith("# of states"))
        return int(next(counts).split()[-1])

    if len(automata) == 1:
        return lambda: str(states("fstdeterminize 0.fst | fstminimize"))
    return lambda: "no" if states("fstdeterminize 1.fst | fstdifference 0.fst -") else "yes"


def interegular_overlap(path: str) -> Work:
    from interegular import Comparator

    rules = dict(enumerate(Path(path).read_bytes().decode().split("\0")[:-1], 1))
    return lambda: "".join(f"{a}-{b}," for a, b in Comparator.from_regexes(rules).check()) or ","


def report(work: Work, alarm: float) -> None:
    """An alarm ends the process even inside native code; 0 sets none."""
    signal.setitimer(signal.ITIMER_REAL, alarm)
    started = time.perf_counter()
    answer = work()
    print(answer, time.perf_counter() - started, flush=True)
    signal.setitimer(signal.ITIMER_REAL, 0)


def main(tool: str, cap: str, task: str, *paths: str) -> None:
    if tool == "interegular":
        return report(interegular_overlap(paths[0]), float(cap))
    arity = 2 if task == "subset" else 1
    for first in range(0, len(paths), arity):
        symbols: dict[str, int] = {}
        automata = [read(path, symbols) for path in paths[first : first + arity]]
        if tool == "mata":
            report(mata(automata), float(cap))
        else:
            with tempfile.TemporaryDirectory() as folder:
                report(openfst(automata, folder, float(cap)), 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
