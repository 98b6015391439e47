"""Finishing an experiment whose deadline has come."""

from simselect.contract import answers
from simselect.experiments.model import stopping
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.model.log import World


class Due:
    """The clock's request."""


def expire(experiment: Experiment, request: Due, world: World) -> answers.Answer:
    """Every replica may ask, and only the first changes anything."""
    stopping.catch_up(experiment, world)
    return answers.Answer()
