"""Declare the fields of the study 'Code calibration', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entry
from betaform.studies import form
from betaform.studies.common.population_fields import PopulationStudy
from betaform.studies.declaration import Kind, Topic

STATISTICS = {"form": "FORM", "verified": "Verified (slower)"}


@dataclass(frozen=True, kw_only=True)
class FreeFactor:
    """This row names a factor that the calibration may change, between two bounds."""

    name: str = form.text(
        "Factor", "A constant such as gamma_M, or a national value such as gamma_Q.", width=20
    )
    lower: Entry = form.number("At least", "Empty means 0.5.", width=10)
    upper: Entry = form.number("At most", "Empty means 5.", width=10)


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """This row names another distribution to try for some of the variables."""

    label: str = form.text("Label", "Rows with one label make one alternative.", width=18)
    variables: str = form.text(
        "Variables", "Their names, parted by spaces. They keep their mean and std.", width=18
    )
    distribution: str = form.family("Distribution", default="lognormal", width=12)


@dataclass(frozen=True, kw_only=True)
class Calibration(PopulationStudy):
    """This is the input of the study 'Code calibration', as it was typed."""

    kind = "calibration"

    beta_floor: Entry = form.number(
        "Floor on β", "No situation may fall below this.", placeholder="none", heading="Target"
    )
    fractile: Entry = form.percent(
        "Fractile", "Of the population, as a candidate target.", placeholder="5%"
    )

    statistics: str = form.choice(
        "β by",
        "Verified samples every situation, and the statistics and the best factors rest on that.",
        STATISTICS,
        default="form",
    )

    factor: tuple[FreeFactor, ...] = form.table("Factors to optimise")

    against: str = form.row_name(
        "Plot against",
        "The input that the plot By input goes along.",
        "parameter",
        placeholder="the first",
        heading="Population",
    )

    alternative: tuple[Alternative, ...] = form.table("Other distributions to rank")


KIND = Kind(
    Calibration,
    topic=Topic.CODES,
    title="Code calibration",
    gist="find the best partial factors",
    question="What spread of β does a code give over the designs that it covers, and which partial "
    "factors bring them nearest to a target?",
    uses_project=True,
    section_order=("target_beta", "factor", "structure", "parameter", "draws", "alternative"),
)
