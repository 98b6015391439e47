"""The default: run the weakest comparison, on whichever side keeps the allocation in balance.

Without a confidence stop, variances are pulled towards the typical one, which lets a first stage
be short. With one, the weakest comparison is the one furthest from the stopping boundary.
"""

from simselect.core.procedures.auto.procedure import Auto

__all__ = ["Auto"]
