"""Pyomo: a concrete model with sparse index sets, quicksum, the collector paused, and the persistent HiGHS interface."""

from collections.abc import Iterable
from pathlib import Path
from types import SimpleNamespace

import highspy  # noqa: F401  (Pyomo would import it on the clock)
import peer
import pyomo.environ as pyo
import wind_hydro as case
from pyomo.common.gc_manager import PauseGC
from pyomo.contrib.solver.solvers.highs import Highs


def dense(n: int, _folder: Path) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    model.n = pyo.RangeSet(n)
    x = model.x = pyo.Var(model.n, model.n)
    y = model.y = pyo.Var(model.n, model.n)
    model.difference = pyo.Constraint(model.n, model.n, rule=lambda _, i, j: (i - 1, x[i, j] - y[i, j], None))
    model.both = pyo.Constraint(model.n, model.n, rule=lambda _, i, j: (0, x[i, j] + y[i, j], None))
    model.cost = pyo.Objective(expr=pyo.quicksum(2 * x[entry] + y[entry] for entry in x))
    return model


def lqcp(n: int, _folder: Path) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    dx, tau = 1 / n, 1.58 / n
    every, later = range(n + 1), range(1, n + 1)
    y = model.y = pyo.Var(every, every, bounds=(0, 1))
    u = model.u = pyo.Var(later, bounds=(-1, 1))
    side, now, then = -tau / 2, tau - dx**2, tau + dx**2
    model.heat = pyo.Constraint(range(n), range(1, n), rule=lambda _, i, j: (
        side * y[i, j - 1] + now * y[i, j] + side * y[i, j + 1]
        + side * y[i + 1, j - 1] + then * y[i + 1, j] + side * y[i + 1, j + 1], 0))
    model.initial = pyo.Constraint(every, rule=lambda _, j: (y[0, j], 0))
    model.left = pyo.Constraint(later, rule=lambda _, i: (y[i, 2] - 4 * y[i, 1] + 3 * y[i, 0], 0))
    model.right = pyo.Constraint(
        later, rule=lambda _, i: (y[i, n - 2] - 4 * y[i, n - 1] + (3 + 2 * dx) * y[i, n] - 2 * dx * u[i], 0))
    model.cost = pyo.Objective(
        expr=dx / 4 * pyo.quicksum((1 if j in (0, n) else 2) * (y[n, j] - 0.5 * (1 - (j * dx) ** 2)) ** 2 for j in every)
        + 0.001 * tau / 4 * pyo.quicksum((1 if i == n else 2) * u[i] ** 2 for i in later))
    return model


def ijklm(_size: int, folder: Path) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    joined = peer.join_ijklm(folder)
    model.entries = pyo.Set(initialize=[entry for entries in joined.values() for entry in entries], dimen=5)
    x = model.x = pyo.Var(model.entries, within=pyo.NonNegativeReals)
    model.joined = pyo.Constraint(list(joined), rule=lambda _, i: (0, pyo.quicksum(x[entry] for entry in joined[i]), None))
    model.nothing = pyo.Objective(expr=0 * x[model.entries.first()])
    return model


def wind_hydro(hours: int, folder: Path) -> pyo.ConcreteModel:
    model, known = pyo.ConcreteModel(), case.read_known(folder)
    periods, scenarios = range(hours), range(len(known[0]))
    variables = {name: pyo.Var(periods, scenarios, within=pyo.Binary) for name in case.BINARIES}
    variables |= {name: pyo.Var(periods, scenarios, bounds=bounds) for name, bounds in case.BOUNDS.items()}
    for name, variable in variables.items():
        model.add_component(name, variable)
    model.b, model.bd = pyo.Var(periods), pyo.Var(periods, within=pyo.Binary)
    model.value_at_risk, model.eta = pyo.Var(), pyo.Var(scenarios, bounds=(0, None))
    model.rows = pyo.ConstraintList()

    def add(rows: Iterable[case.Row]) -> None:
        for left, sense, right in rows:
            model.rows.add((left, right) if sense == "=" else (right, left, None) if sense == ">=" else (None, left, right))

    totals = []
    for w, scenario in enumerate(zip(*known)):
        x, earnings = SimpleNamespace(**dict.fromkeys(case.LAGGED, 0.0)), []
        for t, period in enumerate(scenario):
            before, x = x, SimpleNamespace(**{name: variable[t, w] for name, variable in variables.items()})
            add(case.rows(x, before, model.b[t], model.bd[t], period))
            earnings.append(case.earned(x, model.b[t], period))
        totals.append(pyo.quicksum(earnings))
        add(case.closing_rows(x, totals[-1], sum(period.wind for period in scenario), model.value_at_risk, model.eta[w]))
    model.loss = pyo.Objective(
        expr=case.loss(pyo.quicksum(totals), model.value_at_risk, pyo.quicksum(model.eta.values()), len(scenarios)))
    return model


def load(model: pyo.ConcreteModel) -> tuple[object, dict[str, int]]:
    solver = Highs()
    solver.set_instance(model)
    return solver, peer.size_of(solver._solver_model)


def write(model: pyo.ConcreteModel, path: str) -> object:
    return model.write(path, io_options={"skip_objective_sense": True})


if __name__ == "__main__":
    with PauseGC():
        peer.main({"dense": dense, "lqcp": lqcp, "ijklm": ijklm, "wind_hydro": wind_hydro}, load, write)
