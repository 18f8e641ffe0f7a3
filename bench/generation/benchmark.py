"""Times model generation beside the peers, and prints the tables of docs/performance.md. Start it with bench/run."""

import argparse
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from statistics import median

import tools
from problems import HERE, INLINE, PROBLEMS, ROOT, Case, Problem
from tools import GOALS, Goal, Run

CUT_OFF = 3.0  # a peer is stopped at this multiple of the fastest peer's time,
FAR_BEHIND = 8.0  # or this many seconds after it
START_UP = 1.5  # further seconds allowed for imports
CONTENDER = 1.25  # a peer is run again only if it is within this multiple of the fastest,
LONG_RUN = 10.0  # and took fewer seconds than this

Line = list[str]


def print_table(title: str, header: Line, lines: list[Line]) -> None:
    print(f"\n{title}\n")
    for line in (header, ["---"] * len(header), *lines):
        print("| " + " | ".join(line) + " |", flush=True)


def typical(runs: list[Run]) -> Run:
    return Run(median(r.whole for r in runs), median(r.seconds for r in runs), median(r.megabytes for r in runs), runs[0].report)


def race(case: Case, goal: Goal, rounds: int) -> dict[str, Run | None]:
    """Each tool's medians over interleaved runs, or None for one that was cut off."""
    runs: dict[str, list[Run]] = {tool: [] for tool in ["hmlc", *tools.peers(goal)]}
    for number in range(rounds):
        for tool, earlier in runs.items():
            best = min((typical(r).seconds for peer, r in runs.items() if r and peer != "hmlc"), default=None)
            contends = earlier and best and typical(earlier).seconds <= min(CONTENDER * best, LONG_RUN)
            if number > 0 and tool != "hmlc" and not contends:
                continue
            limit = min(CUT_OFF * best, best + FAR_BEHIND) + START_UP if best and number == 0 else None
            run = tools.generate(tool, goal, case, limit)
            print(f"{case.name}, {GOALS[goal]}, {tool}: {f'{run.seconds:.2f} s' if run else 'cut off'}", file=sys.stderr)
            if run:
                earlier.append(run)
    tools.mps_file(case).unlink(missing_ok=True)
    return {tool: typical(r) if r else None for tool, r in runs.items()}


def require_same_size(case: Case, loaded: dict[str, Run | None]) -> dict[str, float]:
    """Rows are compared at the small size, since some tools keep a row without entries and others drop it."""
    ours = loaded["hmlc"]
    assert ours is not None
    for tool, run in loaded.items():
        for name in ("columns", "nonzeros"):
            if run and run.report.get(name, ours.report[name]) != ours.report[name]:
                sys.exit(f"{case.name}: {tool} has {run.report[name]} {name}, and hmlc {ours.report[name]}")
    return ours.report


def comparison_line(case: Case, goal: Goal, runs: dict[str, Run | None]) -> Line:
    def cell(tool: str) -> str:
        run = runs.get(tool)
        if run is None:
            return "cut off" if tool in runs else "no link"
        whole = f" ({run.whole:.2f})" if tool in tools.PYTHON_PEERS else ""
        return f"{run.seconds:.2f}{whole} s, {run.megabytes:.0f} MB"

    ours, *finished = (run for run in runs.values() if run)
    fastest = min(finished, key=lambda run: run.seconds)
    ratios = [f"{fastest.seconds / ours.seconds:.1f}", f"{ours.megabytes / fastest.megabytes:.2f}"]
    return [case.name, GOALS[goal], *ratios, *map(cell, ["hmlc", *tools.peers("mps")])]


def compare(cases: list[Case], rounds: int) -> None:
    lines, sizes = [], []
    for case in cases:
        results = {goal: race(case, goal, rounds) for goal in GOALS}
        lines += [comparison_line(case, goal, runs) for goal, runs in results.items()]
        report = require_same_size(case, results["load"])
        counts = [f"{count:,}" for count in (case.size, report["rows"], report["columns"], report["nonzeros"])]
        sizes.append([case.name, *counts, f"{report['pass'] / (report['pass'] + report['build']):.0%}"])
    title = (f"Medians of {rounds} runs, with the whole process in brackets. A peer is cut off at {CUT_OFF:g} times the fastest "
             f"peer's time or {FAR_BEHIND:g} s after it, and run only once if it takes over {CONTENDER:g} times that time or {LONG_RUN:g} s.")
    print_table(title, ["Problem", "Until", "Times faster", "Share of memory", "hmlc", *tools.peers("mps")], lines)
    print_table("The problems:", ["Problem", "Size", "Rows", "Columns", "Nonzeros", "Share of hmlc's load spent handing over"], sizes)


def scaling_line(task: str, cases: tuple[Case, Case], commands: list[list[str]], rounds: int) -> Line:
    runs = [[tools.finish(command, case.folder) for case, command in zip(cases, commands)] for _ in range(rounds)]
    small, large = (typical(list(column)) for column in zip(*runs))
    for case in cases:
        tools.mps_file(case).unlink(missing_ok=True)
    costs = [f"{run.seconds:.3f} s, {run.megabytes:.0f} MB" for run in (small, large)]
    return [cases[0].name, task, *costs, f"{large.seconds / small.seconds:.1f}", f"{large.megabytes / small.megabytes:.1f}"]


def scaling(problems: list[Problem], rounds: int) -> Iterator[Line]:
    for problem in problems:
        pair = problem.at(problem.tenth), problem.at(problem.full)
        for goal, task in GOALS.items():
            yield scaling_line(task, pair, [tools.command_of("hmlc", goal, each) for each in pair], rounds)
    for problem in INLINE:
        pair = problem.at(problem.tenth), problem.at(problem.full)
        yield scaling_line("checked", pair, [[tools.HMLC, "check", *each.arguments] for each in pair], rounds)


def checking(rounds: int) -> Iterator[Line]:
    """Each model's main file, which has its folder's name, and its twin."""
    for path in sorted(ROOT.glob("models/*/*.hml")):
        if path.stem in (path.parent.name, "as-printed"):
            run = typical([tools.finish([tools.HMLC, "check", str(path)], ROOT) for _ in range(rounds)])
            yield [str(path.relative_to(ROOT)), f"{run.seconds:.3f} s", f"{run.megabytes:.0f} MB"]


def describe_setting() -> str:
    pins = re.findall(r"^(?:linopy|pyoptinterface|pyomo|highspy)==.*", (HERE / "requirements.txt").read_text(), re.MULTILINE)
    glpk = subprocess.check_output(["glpsol", "--version"], text=True).splitlines()[0].split()[-1]
    processor = platform.machine()
    if os.path.exists("/proc/cpuinfo"):
        with open("/proc/cpuinfo") as facts:
            processor = next((line.split(":")[1].strip() for line in facts if line.startswith("model name")), processor)
    versions = ", ".join(pin.replace("==", " ") for pin in pins)
    return f"{os.cpu_count()} cores of {processor}, {platform.system()}; Python {platform.python_version()}, {versions}, GLPK {glpk}."


def main() -> None:
    names, parts = [problem.name for problem in PROBLEMS], ["agreement", "peers", "scaling", "check"]
    parser = argparse.ArgumentParser(prog="bench/run generation", description=__doc__)
    parser.add_argument("--problems", nargs="+", choices=names, default=names)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--rounds", type=int, default=3, help="runs to take each median over")
    parser.add_argument("--small", action="store_true", help="race the peers at a tenth of the size")
    options = parser.parse_args()
    problems = [problem for problem in PROBLEMS if problem.name in options.problems]

    print(describe_setting())
    if "agreement" in options.parts and subprocess.call([sys.executable, HERE / "agreement.py", *options.problems]) != 0:
        sys.exit(1)
    if "peers" in options.parts:
        compare([problem.at(problem.tenth if options.small else problem.full) for problem in problems], options.rounds)
    if "scaling" in options.parts:
        header = ["Problem", "Until", "A tenth of the size", "Full size", "Time grows", "Memory grows"]
        print_table("hmlc at ten times the size:", header, list(scaling(problems, options.rounds)))
    if "check" in options.parts:
        print_table("`hmlc check`:", ["Model", "Time", "Memory"], list(checking(options.rounds)))


if __name__ == "__main__":
    main()
