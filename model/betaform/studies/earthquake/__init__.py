"""Declare the fields of the study 'Earthquake', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entries, Entry
from betaform.studies import form
from betaform.studies.common.hazard_fields import Hazard
from betaform.studies.declaration import Kind, Topic


@dataclass(frozen=True, kw_only=True)
class Earthquake(Hazard):
    """This is the input of the study 'Earthquake', as it was typed."""

    kind = "earthquake"

    acceleration: Entry = form.number(
        "Acceleration, gal",
        "The peak ground acceleration at the return period.",
        heading="Seismicity",
    )
    spectral_density: Entry = form.number(
        "or S, gal²/Hz", "The spectral density, which gives 7√S gal."
    )
    return_period: Entry = form.number("Return period", "Of that acceleration, in years.")
    exponent: Entry = form.number(
        "Exponent b", "Of the Fréchet distribution, exp(−(k·a)^−b).", placeholder="3"
    )
    truncation: Entry = form.number(
        "Cut above, gal", "The largest acceleration that can occur.", placeholder="none"
    )
    fixed_acceleration: Entry = form.number(
        "Fixed a, gal", "Adds curves for an earthquake of just this size.", placeholder="none"
    )

    damping: Entry = form.percent(
        "Damping η", "The share of critical damping.", heading="Oscillator"
    )
    frequency: Entry = form.number("Frequency, Hz", "The natural frequency f₀.")
    response_cov: Entries = form.percents("Response CoV", "10% to 20% if linear, up to 40% if not.")


KIND = Kind(
    Earthquake,
    topic=Topic.LOADS,
    title="Earthquake",
    gist="largest displacement",
    question="What is the largest earthquake displacement in the structure's life, and how safe "
    "does an ordinary safety factor make it?",
    section_order=("acceleration", "damping", "life"),
)
