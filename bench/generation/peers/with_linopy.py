"""linopy: whole-array expressions on its sparse path, and the direct interface to HiGHS without names."""

from pathlib import Path
from types import SimpleNamespace

import highspy  # noqa: F401  (linopy would import it on the clock)
import linopy
import numpy as np
import pandas as pd
import peer
import wind_hydro as case
import xarray as xr

linopy.options["semantics"] = "v1"


def along(index: pd.Index) -> xr.DataArray:
    return xr.DataArray(index.to_numpy(), coords=[index])


def dense(n: int, _folder: Path) -> linopy.Model:
    model = linopy.Model(sparse=True)
    i, j = pd.RangeIndex(1, n + 1, name="i"), pd.RangeIndex(1, n + 1, name="j")
    x = model.add_variables(coords=[i, j], name="x")
    y = model.add_variables(coords=[i, j], name="y")
    model.add_constraints(x - y >= along(i) - 1)
    model.add_constraints(x + y >= 0)
    model.add_objective(2 * x.sum() + y.sum())
    return model


def lqcp(n: int, _folder: Path) -> linopy.Model:
    model = linopy.Model(sparse=True)
    dx, tau = 1 / n, 1.58 / n
    i, j = pd.RangeIndex(n + 1, name="i"), pd.RangeIndex(n + 1, name="j")
    y = model.add_variables(0, 1, coords=[i, j], name="y")
    u = model.add_variables(-1, 1, coords=[i[1:]], name="u")

    def near(later: int, beside: int) -> linopy.Variable:
        return y.isel(i=slice(later, n + later), j=slice(1 + beside, n + beside)).assign_coords(i=i[:-1], j=j[1:-1])

    def edge(place: int) -> linopy.Variable:
        return y.isel(i=slice(1, None), j=place, drop=True)

    sides = [(-tau / 2, near(later, beside)) for later in (0, 1) for beside in (-1, 1)]
    model.add_constraints(model.linexpr((tau + dx**2, near(1, 0)), (tau - dx**2, near(0, 0)), *sides) == 0)
    model.add_constraints(y.isel(i=0, drop=True) == 0)
    model.add_constraints(edge(2) - 4 * edge(1) + 3 * edge(0) == 0)
    model.add_constraints(edge(n - 2) - 4 * edge(n - 1) + (3 + 2 * dx) * edge(n) - 2 * dx * u == 0)
    last, target = y.isel(i=n, drop=True), 0.5 * (1 - (along(j) * dx) ** 2)
    over_j, over_i = dx / 4 * xr.where(along(j) % n == 0, 1, 2), 0.001 * tau / 4 * xr.where(along(i[1:]) == n, 1, 2)
    # linopy refuses a constant in the objective.
    model.add_objective((over_j * last * last).sum() - (2 * over_j * target * last).sum() + (over_i * u * u).sum())
    return model


def ijklm(_size: int, folder: Path) -> linopy.Model:
    model = linopy.Model(sparse=True)
    ijk, jkl, klm = (pd.read_csv(folder / f"{name}.csv", dtype="category") for name in ("ijk", "jkl", "klm"))
    joined = ijk.merge(jkl.merge(klm))
    entries = pd.RangeIndex(len(joined), name="entry")
    x = model.add_variables(0, np.inf, coords=[entries], name="x")
    groups = pd.Series(pd.factorize(joined["i"])[0], index=entries, name="i")
    model.add_constraints(x.groupby(groups).sum() >= 0)
    model.add_objective(0 * x.isel(entry=0))
    return model


def read_known(folder: Path) -> case.Known:
    branches = [pd.read_csv(folder / f"{name}.csv", index_col=[0, 1]).to_xarray() for name in ("inflow", "prices", "wind")]
    known = xr.merge(branches, join="exact", compat="equals")
    above = known["wind"] - known["wind"].mean("weather")
    known = known.assign(first=1.0 * (known["t"] == 1), excess=above.clip(min=0), lack=(-above).clip(min=0))
    known = xr.broadcast(known)[0].stack(w=("river", "market", "weather"), create_index=False).reset_coords(drop=True)
    known = known.assign_coords(w=range(known.sizes["w"]))
    return case.Known(*(known[name] for name in case.Known._fields))


def wind_hydro(_hours: int, folder: Path) -> linopy.Model:
    model, known = linopy.Model(sparse=True), read_known(folder)
    t, w = known.wind.indexes["t"], known.wind.indexes["w"]
    x = {name: model.add_variables(coords=[t, w], binary=True) for name in case.BINARIES}
    x |= {name: model.add_variables(*bounds, coords=[t, w]) for name, bounds in case.BOUNDS.items()}
    b, bd = model.add_variables(coords=[t]), model.add_variables(coords=[t], binary=True)
    value_at_risk, eta = model.add_variables(), model.add_variables(0, coords=[w])
    now = SimpleNamespace(**x)
    before = SimpleNamespace(**{name: x[name].shift(t=1).fillna(0) for name in case.LAGGED})
    for row in case.rows(now, before, b, bd, known):
        model.add_constraints(*row)
    last = SimpleNamespace(r1=now.r1.isel(t=-1, drop=True), r2=now.r2.isel(t=-1, drop=True))
    total = case.earned(now, b, known).sum("t")
    for row in case.closing_rows(last, total, known.wind.sum("t"), value_at_risk, eta):
        model.add_constraints(*row)
    model.add_objective(case.loss(total.sum(), value_at_risk, eta.sum(), len(w)))
    return model


def load(model: linopy.Model) -> tuple[object, dict[str, int]]:
    highs = model.to_highspy(set_names=False)
    return highs, peer.size_of(highs)


def write(model: linopy.Model, path: str) -> object:
    """Quicker than Model.to_file, which makes names first."""
    highs = model.to_highspy(set_names=False)
    highs.writeModel(path)
    return highs


if __name__ == "__main__":
    peer.main({"dense": dense, "lqcp": lqcp, "ijklm": ijklm, "wind_hydro": wind_hydro}, load, write)
