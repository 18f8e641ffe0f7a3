"""The rows of models/wind-hydro/as-printed.hml with its default switches, for any peer that overloads + - and *.

linopy passes whole arrays through them once; the others pass one period and scenario at a time.
All minimise the negative of the objective, less its constant.
"""

import math
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, Literal, NamedTuple

import peer

Term = Any  # a number, a variable or an expression of the peer's, alone or as an array
Row = tuple[Term, Literal["<=", ">=", "="], Term]

BETA, ALPHA = 0.25, 0.9
WIND, TURBINE, PUMP = 50.0, 28.62, 35.77
LOW, MIDDLE, HIGH, TOP, LOWER_TOP = 6.0, 152.0, 200.0, 225.0, 162.0
UPPER_START, LOWER_START, KEPT = 110.0, 80.0, 0.9
LEAST_FLOW, WIDTH, HM3_PER_FLOW_HOUR = 2.0, 15.0, 0.0036
LEAST_POWER = (1.44, 1.53, 1.62)
SLOPES = [[slope + 0.05 * level for slope in (0.8, 0.3, 0.2, 0.1)] for level in range(3)]
WIND_COST, TURBINE_COST, PUMP_COST, START_COST = 16.9, 10.0, 3.0, 110.0

BINARIES = "v y z a d1 d2 d full1 full2 full3 full4".split()
POSITIVE = "ul1 ul2 ul3 ul4 u s1 s2 p np pr pn wf plus minus ppwm ppw_minus ppw_plus ppb pp".split()
BOUNDS = dict.fromkeys(POSITIVE, (0.0, math.inf)) | {"r1": (0.0, TOP), "r2": (0.0, LOWER_TOP), "ppw": (-math.inf, math.inf)}
LAGGED = "v u s1 r1 r2".split()


class Known(NamedTuple):
    first: Term  # 1 in the first period
    inflow: Term
    price: Term
    surplus_price: Term
    shortage_price: Term
    wind: Term
    excess: Term
    lack: Term


def read_known(folder: Path) -> list[list[Known]]:
    """By period and scenario."""

    def by_period(name: str) -> list[list[list[float]]]:
        periods: dict[str, list[list[float]]] = {}
        for t, _branch, *values in peer.read_rows(folder / name):
            periods.setdefault(t, []).append([float(value) for value in values])
        return list(periods.values())

    known = []
    for t, (inflows, markets, winds) in enumerate(zip(*map(by_period, ("inflow.csv", "prices.csv", "wind.csv")))):
        forecast = sum(wind for (wind,) in winds) / len(winds)
        known.append([
            Known(float(t == 0), inflow, price, surplus, shortage, wind, max(wind - forecast, 0.0), max(forecast - wind, 0.0))
            for (inflow,), (price, surplus, shortage), (wind,) in product(inflows, markets, winds)
        ])
    return known


def rows(x: Term, before: Term, b: Term, bd: Term, known: Known) -> Iterator[Row]:
    """x holds the variables by name, and before those of LAGGED a period earlier, with zero before the first."""
    flows, full = (x.ul1, x.ul2, x.ul3, x.ul4), (x.full1, x.full2, x.full3, x.full4)
    yield x.u - x.ul1 - x.ul2 - x.ul3 - x.ul4 - LEAST_FLOW * x.v, "=", 0.0
    for flow, opened, filled in zip(flows, (x.v, *full), full):
        yield flow - WIDTH * opened, "<=", 0.0
        yield flow - WIDTH * filled, ">=", 0.0
    yield x.d1 - x.d2, ">=", 0.0
    yield x.r1 - MIDDLE * x.d1 - (HIGH - MIDDLE) * x.d2, ">=", 0.0
    yield x.r1 - (HIGH - MIDDLE) * x.d1 - (TOP - HIGH) * x.d2, "<=", MIDDLE
    power, one, two = x.p + x.np, TURBINE * x.d1, TURBINE * x.d2
    for level, unselected in enumerate((one + two, two - one, -one - two)):
        k = SLOPES[level]
        off_curve = power - LEAST_POWER[level] * x.v - k[0] * x.ul1 - k[1] * x.ul2 - k[2] * x.ul3 - k[3] * x.ul4
        yield off_curve - unselected, "<=", TURBINE * level
        yield off_curve + unselected, ">=", -TURBINE * level
    yield x.y - x.z - x.v + before.v, "=", 0.0
    yield x.p - TURBINE * x.a, "<=", 0.0
    yield power - TURBINE * x.a, "<=", 0.0
    yield x.r1 - before.r1 + HM3_PER_FLOW_HOUR * (x.s1 + x.u - x.wf), "=", known.inflow + UPPER_START * known.first
    yield x.r2 - before.r2 + HM3_PER_FLOW_HOUR * (x.s2 + x.wf - before.u - before.s1), "=", LOWER_START * known.first
    yield x.r1 - LOW * x.a, ">=", 0.0
    yield x.pr + PUMP * x.a, "<=", PUMP
    yield x.pn - 0.8 * x.pr, "=", 0.0
    yield x.wf - (1 / 0.9) * x.pn, "=", 0.0
    yield x.ppwm - bd * known.excess, "<=", 0.0
    yield x.ppw - x.ppwm - bd * known.wind, "=", -known.wind
    yield x.ppw_minus + PUMP * bd, "<=", PUMP
    yield x.ppw_plus - PUMP * bd, "<=", 0.0
    yield x.ppw_plus - x.ppw_minus - x.ppw, "=", 0.0
    yield x.ppb + x.ppw_minus + PUMP * bd, "<=", PUMP
    pumped = x.ppw_plus + x.ppw_minus + x.ppb
    yield x.pp - pumped, "=", 0.0
    yield x.pp + PUMP * x.a, "<=", PUMP
    yield x.pr - x.pp, "=", 0.0
    yield x.np - bd * known.lack, "<=", 0.0
    yield b - x.p - WIND * bd, "<=", 0.0
    yield b - x.p - PUMP * bd, ">=", -PUMP
    yield x.minus - (TURBINE + WIND) * x.d, "<=", 0.0
    yield x.plus + (WIND + PUMP) * x.d, "<=", WIND + PUMP
    yield x.plus - x.minus - power + pumped + b, "=", known.wind


def earned(x: Term, b: Term, known: Known) -> Term:
    """In one period, before the cost of the wind."""
    return (x.plus * known.surplus_price - x.minus * known.shortage_price + b * known.price
            - TURBINE_COST * (x.p + x.np) - PUMP_COST * x.pr - START_COST * x.y)


def closing_rows(last: Term, total: Term, wind: Term, value_at_risk: Term, eta: Term) -> Iterator[Row]:
    """For a scenario, given its last period's variables, and its earnings and wind summed over the periods."""
    yield 1.0 * last.r1, ">=", KEPT * UPPER_START
    yield 1.0 * last.r2, ">=", KEPT * LOWER_START
    yield total + eta - value_at_risk, ">=", WIND_COST * wind


def loss(all_earned: Term, value_at_risk: Term, all_eta: Term, scenarios: int) -> Term:
    return (BETA - 1) / scenarios * all_earned - BETA * value_at_risk + BETA / (1 - ALPHA) / scenarios * all_eta
