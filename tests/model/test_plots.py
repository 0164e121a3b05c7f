import math

import numpy as np
import pytest

from betaform import evaluate
from betaform.plots import planes, sweep, uspace
from betaform.plots.densities import sides_figure
from betaform.plots.outlines import failure_outlines
from betaform.progress import unwatched
from support.build import check, gumbel, lognormal, normal, standard_normals, var

SPAN = (-6.0, 6.0)
BEAM = check(
    ("theta*fy", "G + Q"),
    {
        "theta": lognormal(1, 0.05),
        "fy": lognormal(40, 3),
        "G": normal(12, 1.2),
        "Q": gumbel(8, 2.4),
    },
    method="form",
)


def series(figure, label):
    return next(each for each in figure.series if each.label.startswith(label))


def test_the_default_plane_holds_the_design_point_at_its_true_distance():
    result = evaluate(BEAM)
    plane = planes.plane_for(result, "sides")
    point = series(uspace.uspace_figure(result, plane, SPAN, SPAN), "design point")
    assert plane.axes @ plane.axes.T == pytest.approx(np.eye(2))
    assert math.hypot(point.x[0], point.y[0]) == pytest.approx(result.beta)
    assert point.x[0] < 0 < point.y[0]
    assert plane.axes[0, 2:] == pytest.approx(0)  # no load on the resistance axis


def test_two_chosen_variables_say_where_the_others_are_held():
    result = evaluate(BEAM)
    plane = planes.plane_for(result, ("fy", "Q"))
    assert plane.caption == "Held at the design point: theta and G."
    assert plane.holds(result.form.points[0].u)
    assert "Q = 7.606" in uspace.readout(result, plane, 0, 0)  # the median: 8 − 0.1643·2.4


def test_the_view_through_two_design_points_holds_both():
    result = evaluate(check("min(3 - x1, 3.2 - (x2 + x3)/sqrt(2))", standard_normals(3)))
    plane = planes.plane_for(result, planes.revealing_view(result))
    assert [plane.holds(point.u) for point in result.form.points] == [True, True]


@pytest.mark.parametrize(
    ("g", "miss"),
    [
        ("9 - x1^2 - x2^2", lambda x, y: np.hypot(x, y) - 3),
        ("if(x2 > 1.234, -1e9, 1) + 0*x1", lambda x, y: y - 1.234),
    ],
)
def test_the_drawn_curve_is_the_true_limit_state(g, miss):
    result = evaluate(check(g, standard_normals(2), method="form"))
    state, plane = result.model.state, planes.plane_for(result, ("x1", "x2"))
    x, y = failure_outlines(state, [], plane, SPAN, SPAN)[0].T
    in_view = (abs(x) <= 6) & (abs(y) <= 6)
    assert in_view.sum() > 40
    assert abs(miss(x, y)[in_view]).max() < 0.04


def test_densities_have_the_right_area_and_mean():
    figure = sides_figure(evaluate(BEAM))
    for label, mean in (("resistance", 40), ("load", 20)):
        curve = series(figure, label)
        assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=0.005)
        assert np.trapezoid(curve.x * curve.y, curve.x) == pytest.approx(mean, rel=0.005)
    assert series(figure, "FORM's R*").x == pytest.approx(series(figure, "FORM's S*").x)


def test_a_sweep_follows_the_closed_form_and_leaves_gaps_for_invalid_values():
    variables = {
        "R": var("lognormal", log_mean=2, log_std=0.3),
        "S": var("lognormal", log_mean=0, log_std=0.4),
    }
    model = evaluate(check(("R", "S"), variables)).model
    values, found = sweep.sweep(model, "S.log_std", (-0.2, 0.6), unwatched)
    expected = [2 / math.hypot(0.3, value) if value > 0 else None for value in values]
    assert [row.beta for row in found] == pytest.approx(expected)


@pytest.mark.parametrize("load", [6, 8, 12, 16, 20, 24, 28, 34])
def test_no_mark_lies_on_the_label_of_beta(load):
    variables = {"R": lognormal(40, 4), "S": gumbel(load, 0.3 * load)}
    result = evaluate(check(("R", "S"), variables, method="form"))
    figure = uspace.uspace_figure(result, planes.plane_for(result, "sides"), (-5, 5), (-2, 5))
    (label,) = (each for each in figure.series if each.kind == "text")
    width, height = 7 * 55 / 170, 7 * 14 / 170  # in a plot that is 170 pixels high
    left, top = label.x[0] - label.anchor[0] * width, label.y[0] + label.anchor[1] * height
    for marks in (each for each in figure.series if each.kind == "points"):
        assert not any(
            (abs(marks.x - left - width / 2) < width / 2)
            & (abs(marks.y - top + height / 2) < height / 2)
        )
