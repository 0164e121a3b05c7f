"""Declare the fields of the study 'Wind', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entry
from betaform.studies import form
from betaform.studies.common.hazard_fields import Hazard
from betaform.studies.declaration import Kind, Topic


@dataclass(frozen=True, kw_only=True)
class Wind(Hazard):
    """This is the input of the study 'Wind', as it was typed."""

    kind = "wind"

    speed: Entry = form.number(
        "Mean, m/s",
        "The mean of the annual maxima, which are Gumbel.",
        heading="Annual maximum of the mean speed",
    )
    speed_cov: Entry = form.percent("CoV", "Their coefficient of variation.")
    air_density: Entry = form.number(
        "Air, kg/m³", "The pressure is half of this times the speed squared.", placeholder="1.25"
    )

    peak_factor: Entry = form.number(
        "Peak factor k", "Usually 2 to 3.", heading="Turbulence, 1 + k·c"
    )
    turbulence: Entry = form.percent("c", "The CoV of the response about its mean.")
    response_cov: Entry = form.percent(
        "CoV of the peak", "The scatter of the peak response, which is Gumbel.", placeholder="5%"
    )


KIND = Kind(
    Wind,
    topic=Topic.LOADS,
    title="Wind",
    gist="largest pressure",
    question="What is the largest wind pressure in the structure's life, gusts included, and how "
    "safe does a safety factor make it?",
    section_order=("speed", "peak_factor", "life"),
)
