"""What the forms of the studies are made of."""

from dataclasses import dataclass

from betaform.distributions.families import BY_MOMENTS
from betaform_gui.forms.fields import DISTRIBUTION, Field

FAMILY_CHOICES = {key: DISTRIBUTION.choices[key] for key in BY_MOMENTS}


@dataclass(frozen=True)
class Group:
    title: str
    fields: tuple[Field, ...]
    # For a table: the study's key for its rows, and the columns' widths in characters.
    rows: str = ""
    widths: tuple[int, ...] = ()


def percent_field(key: str, title: str, meaning: str, placeholder: str = "") -> Field:
    return Field(key, title, meaning, "percent", placeholder=placeholder)


def list_field(key: str, title: str, meaning: str, percent: bool = False) -> Field:
    meaning += " Separate several with semicolons."
    return Field(key, title, meaning, "percents" if percent else "numbers")


def family_field(key: str, title: str) -> Field:
    return Field(key, title, DISTRIBUTION.meaning, "choice", FAMILY_CHOICES)


ROW_NAME = Field("name", "Name", "Your name for it.", "text")
COV_R = percent_field("cov_r", "V_R", "The resistance's coefficient of variation.")


def given_field(given: str, key: str, title: str, meaning: str) -> Field:
    return Field(key, title, meaning, only_when=("given", given))
