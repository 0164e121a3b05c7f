"""Derive partial factors and ψ from the design points of leading and companion cases."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from betaform.analysis.first_order import first_order
from betaform.analysis.sizing.requirements import sizes_meeting, target_requirement
from betaform.binding.model import Model, bind
from betaform.numerics import floats, quiet
from betaform.progress import Progress, part_of


@dataclass(frozen=True)
class CaseDesign:
    """This is the design point of the case in which one load leads, with its γ and ψ."""

    value: float | None  # of `solve_for`, at which this case just meets the target by FORM
    design_values: Mapping[str, float]
    gamma: float  # on the leading load
    psi: float  # of that load, where it is a companion


@quiet
def derived_factors(model: Model, progress: Progress) -> dict[str, CaseDesign]:
    """Derive each load case's factors, by its leading load, or none if FORM fails in one.

    With `solve_for`, each case is first sized to the target.

    ψ makes the companions' effect right in every case: Σ c_j·ψ_j·q_jj = Σ c_j·q_ij over j ≠ i,
    where q_ij is the design value of load j while i leads, and c_j is the slope of g.
    """
    if model.knowledge:  # FORM's design points would leave that out
        return {}
    names, solve_for = model.leaders, model.check.solve_for
    values, points, slopes, characteristic = [], [], [], []
    for name in names:
        value = _sized(model, name, part_of(progress, 1.0, 1.0)) if solve_for else None
        if solve_for and value is None:
            return {}
        sized = {} if value is None else {solve_for: floats(value)}
        case = bind(model.check, sized, name, model.part)
        (first,) = first_order(case)
        if not first.form.points:
            return {}
        point = {n: v.distribution.from_u(floats(0.0)) for n, v in case.variables.items()}
        point |= case.state.space.physical(first.form.points[0].u)
        gradient = case.state.function.with_gradient({**case.state.parameters, **point})[1:]
        by_name = dict(zip(case.state.space.names, gradient, strict=True))
        values.append(value)
        characteristic.append(case.variables[name].characteristic)  # which may be what is sized
        points.append({key: float(x) for key, x in point.items()})
        slopes.append([float(by_name.get(other, 0.0)) * (other != name) for other in names])
    loads, weights = floats([[point[name] for name in names] for point in points]), floats(slopes)
    try:
        psi = np.linalg.solve(weights * np.diag(loads), (weights * loads).sum(axis=1))
    except np.linalg.LinAlgError:
        psi = np.full(len(names), np.nan)
    return {
        name: CaseDesign(
            values[i],
            points[i],
            float(loads[i, i] / characteristic[i]),
            float(psi[i]),
        )
        for i, name in enumerate(names)
    }


def _sized(model: Model, leading: str, progress: Progress) -> float | None:
    case = bind(model.check, {}, leading, model.part)
    target = target_requirement(case, case.settings.target_beta, progress, leading_only=True)
    found = sizes_meeting(case, target, progress, for_beta=True)
    return float(found.value[0]) if len(found) and found.edge[0] < 0 else None
