"""The form of each kind of study."""

from betaform_gui.forms import codes, factors, loads, tables
from betaform_gui.forms.fields import Field
from betaform_gui.forms.parts import Group

__all__ = ["FORMS", "NOTES", "Group"]

FORMS = factors.FORMS | loads.FORMS | codes.FORMS | tables.FORMS
NOTES = Field("description", "Notes", "Your own notes on this study.", "text")
