"""APCS-B, AEOC-B and APCS-S: sample the design whose next replication helps the measure most.

Each measure is a sum of one term a comparison (APCS-S after taking its logarithm), and a
replication changes only the terms its design is part of. `procedures` has that plain formula. The
other modules reach the same decisions sooner, and leave it those that they cannot be sure of.
"""

from simselect.core.procedures.myopic.procedures import AeocB, ApcsB, ApcsS

__all__ = ["AeocB", "ApcsB", "ApcsS"]
