"""Experiments: a model with no I/O, the actions and reports on it, and the runtime that runs them.

Work that is slow (reading a file, fitting a model) or that starts by the clock (a deadline) goes
in a package beside `transfer`, above the runtime. It reads a snapshot, computes with no lock held,
and hands what it found to `Service.write` as an action.
"""
