"""Runs one tool once, and measures it."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from problems import HERE, WORK, Case

Goal = Literal["load", "mps"]
GOALS: dict[Goal, str] = {"load": "loaded in HiGHS", "mps": "written as MPS"}
HMLC, LOADER = str(WORK / "hmlc"), str(WORK / "load")
PYTHON_PEERS = ["linopy", "PyOptInterface", "Pyomo"]


@dataclass(frozen=True)
class Run:
    whole: float  # seconds from the start of the process to its end
    seconds: float  # the same without an interpreter's start-up, imports and exit
    megabytes: float
    report: dict[str, float]  # what the tool said of itself


def peers(goal: Goal) -> list[str]:
    """The usual fastest comes first. MathProg has no link to HiGHS."""
    return PYTHON_PEERS + ["MathProg"] if goal == "mps" else PYTHON_PEERS


def mps_file(case: Case) -> Path:
    return case.folder / "problem.mps"


def command_of(tool: str, goal: Goal, case: Case) -> list[str]:
    target = str(mps_file(case))
    if tool == "hmlc":
        return [HMLC, "export", "-o", target, *case.arguments] if goal == "mps" else [LOADER, *case.arguments]
    if tool == "MathProg":
        return ["glpsol", "--check", "--model", str(HERE / f"peers/{case.name}.mod"), "--data", "size.dat", "--wfreemps", target]
    command = [sys.executable, str(HERE / f"peers/with_{tool.lower()}.py"), case.name, str(case.size), "."]
    return [*command, target] if goal == "mps" else command


def measure(command: list[str], folder: Path, limit: float | None = None) -> Run | None:
    """None if the process was stopped at the limit, in seconds."""
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
        timer = threading.Timer(limit or threading.TIMEOUT_MAX, process.kill)
        timer.daemon = True
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        whole, process.returncode = time.perf_counter() - began, status
        timer.cancel()
        output.seek(0)
        lines = output.read().splitlines()
    if status != 0 and limit is not None and whole >= limit:
        return None
    if status != 0:
        sys.exit("\n".join([f"{' '.join(command)} failed:", *lines[-15:]]))
    report = next((json.loads(line) for line in lines if line.startswith('{"')), {})
    kilobytes = usage.ru_maxrss / 1024 if sys.platform == "darwin" else usage.ru_maxrss
    return Run(whole, report.get("seconds", whole), kilobytes / 1024, report)


def finish(command: list[str], folder: Path) -> Run:
    run = measure(command, folder)
    assert run is not None
    return run


def generate(tool: str, goal: Goal, case: Case, limit: float | None = None) -> Run | None:
    mps_file(case).unlink(missing_ok=True)
    return measure(command_of(tool, goal, case), case.folder, limit)
