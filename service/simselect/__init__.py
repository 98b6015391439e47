"""The public Python interface is these three names; every submodule is internal."""

from simselect.client.client import Client
from simselect.client.connection import ServiceError
from simselect.client.experiment import Experiment

__all__ = ["Client", "Experiment", "ServiceError"]
