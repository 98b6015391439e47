"""The public Python interface is these four names; every submodule is internal."""

from simselect.client.client import Client
from simselect.client.connection import ServiceError
from simselect.client.experiment import Experiment
from simselect.client.series import Series

__all__ = ["Client", "Experiment", "Series", "ServiceError"]
