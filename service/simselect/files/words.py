"""What column names and row labels mean."""

import re
import unicodedata


def key(name: str) -> str:
    """Blind to letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# In order of preference.
DESIGN = _words(
    "design designname designid scenario scenarioname scenarioid expname system alternative"
    " configuration config variant policy treatment option case experiment name"
)
REPLICATION = _words(
    "replication replicationnumber replicationno replicationid replicate rep repnum repno repid"
    " reps runnumber run runno runid runnum trial iteration sample"
)
COUNTER = (*REPLICATION, *_words("seed rseed randomseed index id no nr row number obs"))
VALUE = _words("value result output response observation objective y")
RESPONSE = _words("responsename response statisticname statistic metric measure kpi")
COUNT = _words("count n replications reps runs samples samplesize observations numreps")
MEAN = _words("mean average avg samplemean")
VARIANCE = _words("variance var samplevariance")
DEVIATION = _words("standarddeviation stddeviation stddev stdev std sd deviation sigma")
ERROR = _words("standarderror stderror stderr sem se")
HALF_WIDTH = _words("halfwidth hw")

_STATISTICS = (
    *(MEAN + VARIANCE + DEVIATION + ERROR + HALF_WIDTH),
    *_words("total totals grandtotal subtotal sum summary overall all median min max minimum"),
    *_words("maximum count n ci 95ci means averages mittelwert summe gesamt moyenne media"),
)
_SUBTOTAL = re.compile(r".+ (total|average|mean|count|sum)|(total|average|mean|sum)\b.+", re.I)
_RUN = re.compile(r"(?:replication|replicate|rep|run|trial|obs|seed|sample|r)(\d{1,9})")


def is_statistic(label: str) -> bool:
    return key(label) in _STATISTICS or _SUBTOTAL.fullmatch(label) is not None


def run_number(label: str) -> int | None:
    """12 for "Rep 12"."""
    match = _RUN.fullmatch(key(label))
    return int(match[1]) if match else None
