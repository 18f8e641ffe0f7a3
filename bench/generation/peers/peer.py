"""What the peers share: the command line, and a clock that starts once everything is imported."""

import csv
import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Protocol, TypeVar

Model = TypeVar("Model")
Quintuple = tuple[str, str, str, str, str]


class Highs(Protocol):
    def getNumRow(self) -> int: ...
    def getNumCol(self) -> int: ...
    def getNumNz(self) -> int: ...


def size_of(highs: Highs) -> dict[str, int]:
    return {"rows": highs.getNumRow(), "columns": highs.getNumCol(), "nonzeros": highs.getNumNz()}


def main(
    builders: Mapping[str, Callable[[int, Path], Model]],
    load: Callable[[Model], tuple[object, dict[str, int]]],
    write: Callable[[Model, str], object],
) -> None:
    """Takes PROBLEM SIZE FOLDER [MPS]. Whatever load returns stays alive, so that freeing it is not timed."""
    problem, size, folder, *target = sys.argv[1:]
    began = time.perf_counter()
    model = builders[problem](int(size), Path(folder))
    _loaded, counts = (write(model, target[0]), {}) if target else load(model)
    print(json.dumps({"seconds": time.perf_counter() - began, **counts}), flush=True)


def read_rows(path: Path) -> Iterator[list[str]]:
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        yield from rows


def join_ijklm(folder: Path) -> dict[str, list[Quintuple]]:
    """The joined tuples of each i, by hash join."""
    after_kl: dict[tuple[str, str], list[str]] = defaultdict(list)
    for k, l, m in read_rows(folder / "klm.csv"):
        after_kl[k, l].append(m)
    after_jk: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
    for j, k, l in read_rows(folder / "jkl.csv"):
        after_jk[j, k].extend((l, m) for m in after_kl[k, l])
    joined: dict[str, list[Quintuple]] = defaultdict(list)
    for i, j, k in read_rows(folder / "ijk.csv"):
        for l, m in after_jk[j, k]:
            joined[i].append((i, j, k, l, m))
    return joined
