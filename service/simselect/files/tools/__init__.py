"""The formats of particular tools, one a file. The general rules know nothing of them.

A `reshape` turns rows into a plain table before its header is sought, or returns None. A `read`
fills the table and returns True if it knows the sheet.
"""

from simselect.files.tools import (
    arena,
    behaviorspace,
    hyperfine,
    jaamsim,
    jmh,
    omnet,
    optuna,
    pandas,
    r,
)

RESHAPERS = behaviorspace.reshape, omnet.reshape, jaamsim.reshape, pandas.reshape, r.reshape
READERS = (
    behaviorspace.read,
    jaamsim.read,
    jmh.read,
    hyperfine.read,
    optuna.read,
    omnet.read,
    arena.read,
)
