"""The problems, and the seeded, made-up files that they read."""

import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK = ROOT / "bench" / "work" / "generation"


def write_csv(path: Path, header: str, rows: Iterable[str]) -> None:
    with path.open("w") as file:
        print(header, file=file)
        file.writelines(f"{row}\n" for row in rows)


def square(_folder: Path, size: int) -> list[str]:
    return ["--set", f"n={size}"]


def ijklm(folder: Path, size: int) -> list[str]:
    """Each triple is in its relation with chance 0.05. JKL and KLM are the same at every size."""
    draw = random.Random(1).random
    for name, first in (("jkl", 20), ("klm", 20), ("ijk", size)):
        tails = [f"{name[1]}{b},{name[2]}{c}" for b, c in product(range(1, 21), repeat=2)]
        rows = (f"{name[0]}{a},{tail}" for a in range(1, first + 1) for tail in tails if draw() < 0.05)
        write_csv(folder / f"{name}.csv", ",".join(name), rows)
    return [f"--data={name}={name}.csv" for name in ("ijk", "jkl", "klm")]


def wind_hydro(folder: Path, hours: int) -> list[str]:
    """96 scenarios, or 4 for less than a day, which is solved."""
    inflows, markets, winds = (2, 6, 8) if hours >= 24 else (1, 2, 2)
    uniform = random.Random(1).uniform

    def series(name: str, header: str, branches: int, draw: Callable[[], list[float]]) -> None:
        keys = product(range(1, hours + 1), range(1, branches + 1))
        write_csv(folder / name, header, (f"{t},{branch}," + ",".join(f"{x:.6f}" for x in draw()) for t, branch in keys))

    def prices() -> list[float]:
        price = uniform(5, 90)
        return [price, price * uniform(0.5, 1), price * uniform(1, 1.5)]

    series("inflow.csv", "t,river,inflow", inflows, lambda: [uniform(0, 0.01)])
    series("prices.csv", "t,market,price,surplus_price,shortage_price", markets, prices)
    series("wind.csv", "t,weather,wind", winds, lambda: [uniform(1, 50)])
    sizes = {"hours": hours, "inflows": inflows, "markets": markets, "winds": winds}
    files = {"inflow": "inflow", "wind": "wind"} | dict.fromkeys(("price", "surplus_price", "shortage_price"), "prices")
    return [f"--set={name}={size}" for name, size in sizes.items()] + [f"--data={name}={file}.csv" for name, file in files.items()]


def inline_table(folder: Path, entries: int) -> list[str]:
    draw, columns, rows = random.Random(1).random, range(1, 101), range(1, entries // 100 + 1)
    lines = ["".join(f"{cell:>8}" for cell in ("", *columns))]
    lines += [f"{row:>8}" + "".join(f"{draw():8.4f}" for _ in columns) for row in rows]
    head = f"set i = 1..{len(rows)};\nset j = 1..{len(columns)};\ntable a(i, j) {{\n"
    (folder / "inline.hml").write_text(head + "\n".join(lines) + "\n}\nassert sum((i, j), a(i, j)) > 0;\n")
    return []


def inline_list(folder: Path, entries: int) -> list[str]:
    draw, labels = random.Random(1).random, [f"m{k}" for k in range(entries)]
    members, values = ", ".join(labels), ",\n".join(f"{label}: {draw():.4f}" for label in labels)
    (folder / "inline.hml").write_text(f"set i = {{{members}}};\nparam a(i) = {{\n{values}}};\nassert sum(i, a(i)) > 0;\n")
    return []


@dataclass(frozen=True)
class Case:
    """A problem at one size. Every tool runs in its folder."""

    name: str
    size: int
    folder: Path
    arguments: list[str]  # for hmlc


@dataclass(frozen=True)
class Problem:
    name: str
    model: Path
    prepare: Callable[[Path, int], list[str]]  # writes the files for a size, and gives hmlc's flags
    full: int
    tenth: int  # the size with a tenth of the entries
    tiny: int  # one that is solved at once

    def at(self, size: int) -> Case:
        folder = WORK / f"{self.name}-{size}"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "size.dat").write_text(f"param n := {size};\nend;\n")
        return Case(self.name, size, folder, [*self.prepare(folder, size), str(self.model)])


PROBLEMS = [
    Problem("dense", HERE / "models/dense.hml", square, 1000, 316, 20),
    Problem("lqcp", HERE / "models/lqcp.hml", square, 1000, 316, 10),
    Problem("ijklm", HERE / "models/ijklm.hml", ijklm, 100_000, 10_000, 300),
    Problem("wind_hydro", ROOT / "models/wind-hydro/as-printed.hml", wind_hydro, 720, 72, 4),
]
INLINE = [
    Problem("inline_table", Path("inline.hml"), inline_table, 100_000, 10_000, 100),
    Problem("inline_list", Path("inline.hml"), inline_list, 100_000, 10_000, 100),
]
