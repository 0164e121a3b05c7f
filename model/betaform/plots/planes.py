"""Choose the planes through u-space that the plot can show."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.number_text import listed
from betaform.numerics import Array, floats, lengths

NamedView: TypeAlias = Literal["sides", "two points", "curvature"]
View: TypeAlias = NamedView | tuple[str, str]  # or two variables

VIEW_LABELS: dict[NamedView, str] = {
    "sides": "Resistance and load",
    "two points": "Two nearest design points",
    "curvature": "Strongest curvature",
}
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True, eq=False)
class Plane:
    """A plane in u-space holds the points base + x·axes[0] + y·axes[1], all three orthogonal."""

    axes: Array
    base: Array
    x_label: str
    y_label: str
    caption: str

    def point(self, x: Array, y: Array) -> Array:
        """Return the points of u-space at these coordinates of the plane."""
        # Each variable's values lie together in memory, where its distribution takes them quickly.
        lone = (..., *[None] * max(x.ndim, y.ndim))
        u = self.base[lone] + self.axes[0][lone] * x + self.axes[1][lone] * y
        return floats(u.transpose(*range(1, u.ndim), 0))

    def project(self, u: Array) -> Array:
        """Return the coordinates of the point in the plane that is nearest to u."""
        return floats(u @ self.axes.T)

    def holds(self, u: Array) -> bool:
        """Tell whether u lies in the plane, as nearly as a plot can show."""
        return bool(lengths(self.base + self.project(u) @ self.axes - u) < 0.02)


def has_view(result: CheckResult, view: NamedView) -> bool:
    """Tell whether this result can give a named view of u-space."""
    points = result.form.points if result.model.state.size > 2 else ()
    if view == "curvature":
        return bool(points and np.abs(points[0].curvatures).max() > 1e-4)
    return view == "sides" or len(points) > 1


def revealing_view(result: CheckResult) -> NamedView:
    """Choose the view that best shows why FORM was off."""
    cause = result.discrepancy.cause if result.discrepancy else None
    wanted: NamedView = "curvature" if cause == "curvature" else "two points"
    return wanted if cause and has_view(result, wanted) else "sides"


def plane_for(result: CheckResult, view: View) -> Plane:
    """Return the plane that a view shows. A view that the result cannot give gets the default."""
    names, points = result.model.state.space.names, result.form.points
    if isinstance(view, tuple) and view[0] != view[1] and {*view} <= {*names}:
        return _of_variables(result, names.index(view[0]), names.index(view[1]))
    if len(names) == 1:
        caption = f"{names[0]} is the only variable, so nothing changes up the plot."
        return Plane(floats([[1], [0]]), np.zeros(1), f"u of {names[0]}", "(no variable)", caption)
    if len(names) == 2 or not points:
        roles = [result.variables[name].role for name in names[:2]]
        return _of_variables(result, *((1, 0) if roles == ["load", "resistance"] else (0, 1)))
    if view == "sides" or isinstance(view, tuple) or not has_view(result, view):
        return _of_sides(result)
    toward = -points[0].alpha
    if view == "two points":
        other, caption = (
            points[1].u,
            "The plane through the origin and the two nearest design points.",
        )
    else:
        other = points[0].axes[:, np.abs(points[0].curvatures).argmax()]
        caption = "The plane through the design point in which the limit state curves most."
    across = other - (other @ toward) * toward
    if lengths(across) < 1e-4:  # the two points are in line with the origin
        across = np.eye(len(names))[abs(toward).argmin()]
        across = across - (across @ toward) * toward
    across *= np.sign(across[abs(across).argmax()]) / lengths(across)
    return Plane(
        floats([across, toward]),
        np.zeros(len(names)),
        f"u across, mainly {_leading(names, across)}",
        f"u toward failure, mainly {_leading(names, toward)}",
        caption,
    )


def _of_sides(result: CheckResult) -> Plane:
    names, alpha = result.model.state.space.names, result.form.points[0].alpha
    first, second = np.maximum(alpha, 0), np.maximum(-alpha, 0)
    caption = "The plane spanned by the resistance part and the load part of α."
    kinds = ["resistance u", "load u"]
    if min(lengths(first), lengths(second)) < _NEGLIGIBLE:
        kinds = ["u", "u"]
        caption = "The plane spanned by the leading variable and the rest of α."
        largest = names[abs(alpha).argmax()]
        parts = next((group for group in result.model.tied if largest in group), (largest,))
        leading = np.isin(names, parts)  # the parts of a group move together, so on one axis
        first, second = abs(alpha) * leading, abs(alpha) * ~leading
        if lengths(second) < _NEGLIGIBLE:
            other = int(leading.argmin()) if not leading.all() else 1
            return _of_variables(result, int(leading.argmax()), other)
    axes = floats([first / lengths(first), second / lengths(second)])
    x, y = (
        f"{kind} ({_leading(names, axis, 0.01)})" for kind, axis in zip(kinds, axes, strict=True)
    )
    # An updated design point does not lie along α, and the plane through the origin may miss it.
    u = result.form.points[0].u
    base = u - (axes @ u) @ axes if result.updating else np.zeros(len(names))
    return Plane(axes, base, x, y, caption)


def _of_variables(result: CheckResult, first: int, second: int) -> Plane:
    space, points = result.model.state.space, result.form.points
    base = points[0].u.copy() if points else np.zeros(space.size)
    base[[first, second]] = 0.0
    others = [name for i, name in enumerate(space.names) if i not in (first, second)]
    where = "the design point" if points else "the median"
    caption = f"Held at {where}: {listed(others)}." if others else ""
    if space.root is not None:
        caption += " With correlation, each axis also moves the variables correlated with it."
    x, y = (f"u of {space.names[index]}" for index in (first, second))
    return Plane(np.eye(space.size)[[first, second]], base, x, y, caption.strip())


def _leading(names: tuple[str, ...], direction: Array, share: float = 0.3) -> str:
    sizes = dict(zip(names, abs(direction).tolist(), strict=True))
    order = sorted(names, key=lambda name: -sizes[name])
    chosen = [name for name in order if sizes[name] >= share * sizes[order[0]]]
    return ", ".join(chosen[:3]) + (", …" if len(chosen) > 3 else "")
