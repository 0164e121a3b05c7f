"""Warn about the sections and grades that a check names."""

from collections.abc import Iterator

from betaform.analysis.diagnostic import Diagnostic, Fix, Place
from betaform.binding.model import Model
from betaform.editing.choices import choose
from betaform.errors import Problems
from betaform.number_text import listed, rounded


def about_choices(model: Model) -> Iterator[Diagnostic]:
    """Warn of a named product whose numbers are not the check's, as after editing its file."""
    for chosen in model.choices:
        if not (chosen.product and chosen.differing):
            continue
        label, name, fix = chosen.choice.label, chosen.product.name, None
        values = listed([f"{n} = {rounded(chosen.numbers[n], 5)}" for n in chosen.differing[:3]])
        with Problems().at():  # its thickness may be beyond the grade's
            fix = Fix(f"Take the values of {name}", choose(model.check, label, name))
        yield Diagnostic(
            "choice-differs",
            f"'{label}' names {name}, but the check's numbers are not its own, such as {values}. "
            "The check's numbers were used.",
            Place(name=chosen.differing[0]),
            fix=fix,
        )
