"""PyOptInterface: variables without names, rows as expression, sense and constant, and sums in an ExprBuilder."""

from pathlib import Path
from types import SimpleNamespace

import numpy  # noqa: F401  (quicksum would import it on the clock)
import peer
import pyoptinterface as poi
import wind_hydro as case
from pyoptinterface import highs

Grid = list[list[poi.VariableIndex]]


def grid(model: highs.Model, rows: int, columns: int, **bounds: float) -> Grid:
    return [[model.add_variable(**bounds) for _ in range(columns)] for _ in range(rows)]


def dense(n: int, _folder: Path) -> highs.Model:
    model = highs.Model()
    x, y = grid(model, n, n), grid(model, n, n)
    add, cost = model.add_linear_constraint, poi.ExprBuilder()
    for i in range(n):
        for one, other in zip(x[i], y[i]):
            add(one - other, poi.Geq, float(i))
            add(one + other, poi.Geq, 0.0)
            cost.add_affine_term(one, 2.0)
            cost.add_affine_term(other, 1.0)
    model.set_objective(cost)
    return model


def lqcp(n: int, _folder: Path) -> highs.Model:
    model = highs.Model()
    dx, tau = 1 / n, 1.58 / n
    y = grid(model, n + 1, n + 1, lb=0.0, ub=1.0)
    u = {i: model.add_variable(lb=-1.0, ub=1.0) for i in range(1, n + 1)}
    add = model.add_linear_constraint
    stencil = [-tau / 2, tau - dx**2, -tau / 2, -tau / 2, tau + dx**2, -tau / 2]
    numbers = [[variable.index for variable in instant] for instant in y]
    for now, then in zip(numbers, numbers[1:]):
        for j in range(1, n):
            add(poi.ScalarAffineFunction(stencil, now[j - 1 : j + 2] + then[j - 1 : j + 2]), poi.Eq, 0.0)
    for variable in y[0]:
        add(variable, poi.Eq, 0.0)
    cost = poi.ExprBuilder()
    for i, control in u.items():
        add(y[i][2] - 4.0 * y[i][1] + 3.0 * y[i][0], poi.Eq, 0.0)
        add(y[i][n - 2] - 4.0 * y[i][n - 1] + (3 + 2 * dx) * y[i][n] - 2 * dx * control, poi.Eq, 0.0)
        cost += 0.001 * tau / 4 * (1 if i == n else 2) * control * control
    for j, variable in enumerate(y[n]):
        miss = variable - 0.5 * (1 - (j * dx) ** 2)
        cost += dx / 4 * (1 if j in (0, n) else 2) * miss * miss
    model.set_objective(cost)
    return model


def ijklm(_size: int, folder: Path) -> highs.Model:
    model = highs.Model()
    joined = peer.join_ijklm(folder)
    x = {entry: model.add_variable(lb=0.0) for entries in joined.values() for entry in entries}
    for entries in joined.values():
        model.add_linear_constraint(poi.quicksum(x[entry] for entry in entries), poi.Geq, 0.0)
    return model


def wind_hydro(hours: int, folder: Path) -> highs.Model:
    model, known = highs.Model(), case.read_known(folder)
    model.set_model_attribute(poi.ModelAttribute.Silent, True)
    variable, add, binary = model.add_variable, model.add_linear_constraint, poi.VariableDomain.Binary
    senses = {"<=": poi.Leq, ">=": poi.Geq, "=": poi.Eq}
    b, bd = [variable() for _ in range(hours)], [variable(domain=binary) for _ in range(hours)]
    value_at_risk, all_earned, all_eta = variable(), poi.ExprBuilder(), poi.ExprBuilder()
    for scenario in zip(*known):
        x, total, eta = SimpleNamespace(**dict.fromkeys(case.LAGGED, 0.0)), poi.ExprBuilder(), variable(lb=0.0)
        for t, period in enumerate(scenario):
            before, x = x, SimpleNamespace(
                **{name: variable(domain=binary) for name in case.BINARIES},
                **{name: variable(lb=lower, ub=upper) for name, (lower, upper) in case.BOUNDS.items()})
            for left, sense, right in case.rows(x, before, b[t], bd[t], period):
                add(left, senses[sense], right)
            total += case.earned(x, b[t], period)
        all_earned += total
        all_eta += eta
        wind = sum(period.wind for period in scenario)
        for left, sense, right in case.closing_rows(x, poi.ScalarAffineFunction(total), wind, value_at_risk, eta):
            add(left, senses[sense], right)
    sums = poi.ScalarAffineFunction(all_earned), poi.ScalarAffineFunction(all_eta)
    model.set_objective(case.loss(sums[0], value_at_risk, sums[1], len(known[0])))
    return model


def load(model: highs.Model) -> tuple[object, dict[str, int]]:
    """The model is in HiGHS as it is built."""
    return model, {"rows": model.getnumrow(), "columns": model.getnumcol()}


if __name__ == "__main__":
    peer.main({"dense": dense, "lqcp": lqcp, "ijklm": ijklm, "wind_hydro": wind_hydro}, load, highs.Model.write)
