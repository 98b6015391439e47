"""Test problems, simulation models, and repeated runs of the service's own procedures."""
