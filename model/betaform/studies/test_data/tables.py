"""Make the tables of the study 'Test data'."""

import numpy as np

from betaform.analysis.periods import years_text
from betaform.data.fitting import Fit, Ranking
from betaform.data.limits import limit_text
from betaform.data.prediction import AnnexD
from betaform.data.sample import OUTLIER_TEST
from betaform.distributions.derived import Largest
from betaform.distributions.families import FAMILIES
from betaform.number_text import exact, fixed, percent, rounded
from betaform.numerics import Array, floats
from betaform.studies.test_data import MeasuredData
from betaform.studies.test_data.selection import Sample
from betaform.table import Column, ComputedRows, Table


def fits_table(ranking: Ranking) -> Table:
    """Tabulate every fit, the best first, and then the families that could not be fitted."""
    columns = [
        Column("Family", numeric=False),
        Column("By", "Maximum likelihood, or the sample's moments.", False),
        Column(
            "AICc",
            "Akaike's criterion for small samples. Lower is better, and under 2 apart is a tie. "
            "Fits with a caution stand last.",
        ),
        Column(
            "A²",
            "The Anderson-Darling statistic, which weighs the tails. Lower is better. "
            "It does not hold for censored tests.",
        ),
        Column("Mean"),
        Column("Std"),
        Column("Parameters", numeric=False),
    ]
    rows = [
        [
            FAMILIES[fit.family].label, fit.method, fixed(fit.aicc, 1), fixed(fit.anderson_darling),
            rounded(fit.mean), rounded(fit.std),
            ", ".join(f"{key} = {rounded(value, 5)}" for key, value in fit.keys.items())
            + (f". {fit.caution}" if fit.caution else ""),
        ]
        for fit in sorted(ranking.fits, key=lambda fit: bool(fit.caution))
    ]  # fmt: skip
    rows += [
        [FAMILIES[u.family].label, u.method, "", "", "", "", u.reason] for u in ranking.unfitted
    ]
    return Table(columns, rows)


def annex_table(annex: AnnexD) -> Table:
    """Tabulate the characteristic and design values of EN 1990, Annex D, for both its models."""
    columns = [
        Column("Model", numeric=False),
        Column("kn"),
        Column("Characteristic", "The 5% value, by EN 1990 D7.2."),
        Column("kd,n"),
        Column("Design", "The 0.1% value, by EN 1990 D7.3, without the conversion factor ηd."),
        Column("Remark", numeric=False),
    ]
    rows = [
        [
            name,
            fixed(annex.k_n),
            rounded(own.value),
            fixed(annex.k_dn),
            rounded(annex.design[name].value),
            own.reason or annex.design[name].reason,
        ]
        for name, own in annex.characteristic.items()
    ]
    return Table(columns, rows)


def period_table(fits: list[Fit], period: float) -> Table:
    """Tabulate for each fit to annual maxima the largest value in `period` independent years."""
    columns = [
        Column("Family", numeric=False),
        Column("Annual 98%", "The value with a return period of 50 years."),
        Column(
            f"Mean in {years_text(period)}",
            "Of the largest value, as fitted: without statistical uncertainty.",
        ),
        Column("CoV"),
    ]
    rows = []
    for fit in (fit for fit in fits if np.isfinite(fit.std)):
        largest = Largest(fit.distribution, floats(period))
        mean, annual = float(largest.mean), float(fit.distribution.fractile(floats(0.98)))
        rows.append(
            [
                FAMILIES[fit.family].label,
                rounded(annual),
                rounded(mean),
                percent(float(largest.std) / mean if mean > 0 else None),
            ]
        )
    return Table(columns, rows)


def data_table(study: MeasuredData, sample: Sample, flagged: Array) -> Table:
    """Tabulate the selected values, or a daily record's years, and what became of each."""
    remarks = np.where(sample.all_sides, "censored", "").astype(object)
    remarks[sample.missing], remarks[sample.left_out] = "missing", "left out"
    remarks[flagged] = "possible outlier"
    number = Column("No.", "The value's place in the column, for Leave out.")
    remark = Column("Remark", f"Outliers are flagged by {OUTLIER_TEST}.", False)

    def value_of(row: int) -> str:
        if side := sample.all_sides[row]:
            return limit_text(side, sample.values[row])
        return value if isinstance(value := study.values[row], str) else exact(value)

    if sample.years:
        columns = [
            number,
            Column("Year", numeric=False),
            Column("Maximum"),
            Column("On", numeric=False),
            Column("Days", "The days of the year that have a value."),
            remark,
        ]
        rows = [
            [
                exact(year.row + 1),
                year.name,
                value_of(year.row),
                year.day.isoformat(),
                exact(year.days),
                remarks[year.row] if sample.is_used(year) else "left out: too few days",
            ]
            for year in sample.years
        ]
        return Table(columns, rows)

    def cells(place: int) -> list[str]:
        row = int(sample.selected[place])
        return [exact(row + 1), value_of(row), remarks[row]]

    return Table([number, Column("Value"), remark], ComputedRows(len(sample.selected), cells))
