"""Experiments: a model with no I/O, the actions and reports on it, and the runtime that runs them.

Work that is slow (reading a file) or that starts by the clock (a deadline) stands above the
runtime, in `transfer` and `background`. It computes with no lock held, and hands what it found to
`Service.write` as an action.
"""
