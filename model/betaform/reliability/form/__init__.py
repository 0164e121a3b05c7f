"""The first- and second-order reliability methods: find the design points and their curvatures."""

from betaform.reliability.form.following import follow
from betaform.reliability.form.solver import analyse, analyse_many

__all__ = ["analyse", "analyse_many", "follow"]
