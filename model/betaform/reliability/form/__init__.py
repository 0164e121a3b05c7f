"""Find the design points and their curvatures, by the first- and second-order methods."""

from betaform.reliability.form.following import follow
from betaform.reliability.form.solver import analyse, analyse_many

__all__ = ["analyse", "analyse_many", "follow"]
