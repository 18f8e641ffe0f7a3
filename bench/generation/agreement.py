"""Checks at a small size that every tool writes the same problem, by reading each one's MPS file into HiGHS.

It is a process of its own because a child's peak memory starts from its parent's.
"""

import math
import sys
from pathlib import Path

import highspy
import numpy as np
import tools
from problems import PROBLEMS, Problem

# An objective's constant is written in different ways or not at all, so it is left out of the comparison.
CONSTANT_COLUMNS = ("constant", "ONE_VAR_CONSTANT")


def describe(path: Path) -> dict[str, float]:
    """Figures that do not depend on the order or the sign of rows. Rows without entries do not count."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(path))
    constants = [j for j, name in enumerate(highs.getLp().col_names_) if name in CONSTANT_COLUMNS]
    highs.deleteCols(len(constants), np.array(constants, dtype=np.int32))
    highs.changeObjectiveOffset(0)
    lp = highs.getLp()
    lengths = np.bincount(lp.a_matrix_.index_, minlength=lp.num_row_)
    empty = np.flatnonzero(lengths == 0).astype(np.int32)
    highs.deleteRows(len(empty), empty)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"{path} has no optimum")

    def finite_sum(*limits: list[float] | np.ndarray) -> float:
        sizes = np.abs(np.concatenate(limits))
        return float(sizes[np.isfinite(sizes)].sum())

    return {
        "rows": highs.getNumRow(), "columns": lp.num_col_, "nonzeros": int(lengths.sum()),
        "integers": lp.integrality_.count(highspy.HighsVarType.kInteger),
        "squared row lengths": int((lengths**2).sum()),
        "coefficients": finite_sum(lp.a_matrix_.value_),
        "bounds": finite_sum(lp.col_lower_, lp.col_upper_),
        "right sides": finite_sum(np.array(lp.row_lower_)[lengths > 0], np.array(lp.row_upper_)[lengths > 0]),
        "optimum": highs.getObjectiveValue(),
    }


def check(problem: Problem) -> None:
    case, found = problem.at(problem.tiny), {}
    for tool in ["hmlc", *tools.peers("mps")]:
        tools.generate(tool, "mps", case)
        found[tool] = describe(tools.mps_file(case))
        if (tool, problem.name) == ("MathProg", "lqcp"):
            del found[tool]["optimum"]
        for name, value in found[tool].items():
            if not math.isclose(value, found["hmlc"][name], rel_tol=1e-7, abs_tol=1e-9):
                sys.exit(f"{problem.name}: {tool} and hmlc differ in {name}: {value} and {found['hmlc'][name]}")
    print(f"{problem.name} at size {case.size}: all agree on {found['hmlc']}", file=sys.stderr)


if __name__ == "__main__":
    for problem in PROBLEMS:
        if problem.name in sys.argv[1:]:
            check(problem)
