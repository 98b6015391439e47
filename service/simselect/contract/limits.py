"""The stated limits. docs/api.md lists them."""

DESIGNS = 200_000
BATCH = 10_000
PAGE = 1_000
MAGNITUDE = 1e150
BODY_BYTES = 64 * 2**20
PARAMS_BYTES = 8 * 2**10
PARAMS_DEPTH = 8
OUTPUTS = 100
COMPARISONS = 1_000_000
KN_DESIGNS = 5_000
# Parsed JSON takes many times its bytes, so the number of values is limited as well.
VALUES_WITH_DESIGNS = 3_000_000
VALUES = 500_000
