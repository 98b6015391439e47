"""What column names and row labels mean."""

import re
import unicodedata
from collections.abc import Sequence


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
    "replication replicationnumber replicationno replicationid replicate repetition rep repnum"
    " repno repid reps runnumber run runno runid runnum trial iteration sample"
)
COUNTER = (*REPLICATION, *_words("seed rseed randomseed index id no nr row number obs"))
VALUE = _words("value result output response observation objective y")
RESPONSE = _words("responsename response statisticname statistic metric measure kpi")
COUNT = _words(
    "count n replications reps runs samples samplesize observations numreps nruns nreps nobs"
)
MEAN = _words("mean average avg samplemean")
VARIANCE = _words("variance var samplevariance")
DEVIATION = _words("standarddeviation stddeviation stddev stdev std sd deviation sigma")
ERROR = _words("standarderror stderror stderr sem se")
HALF_WIDTH = _words("halfwidth hw")

SUMMING = (*MEAN, *DEVIATION, *HALF_WIDTH, "total", "sum", "summary", "median")
STEP = _words("step tick ticks timestep epoch generation")
# These may as well number the runs, or be a result.
TIME = _words("time t simtime clock second minute hour day week month year period round cycle")
STATUS = _words("state status runstatus trialstate exitstatus outcome")
EXIT_CODE = _words("exitcode returncode exitstatus retcode")
SUCCESS = _words("success succeeded ok valid completed finished converged failed crashed timedout")
DONE = _words("complete completed ok success succeeded successful finished done valid normal")
UNDONE = _words(
    "pruned fail failed failure error crashed crash running waiting pending timeout timedout killed"
    " aborted cancelled canceled incomplete invalid interrupted stopped"
)
# Columns that say where, when or by whom a run was made.
CIRCUMSTANCE = _words(
    "note notes comment comments remark remarks date datetime timestamp started host hostname"
    " worker pid user operator analyst file log"
)
_OUTPUTS = _words(
    "cost costs profit revenue wait waiting delay latency throughput utilization utilisation util"
    " wip makespan lateness tardiness time duration queue backlog yield scrap loss error accuracy"
    " rate output score availability downtime energy inventory sales served lost length flowtime"
    " leadtime cycletime runtime elapsed memory service occupancy"
)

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


def tokens(name: str) -> list[str]:
    """The words of `waitMean`, `wait_mean` or `Wait (mean)`."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def is_output(name: str) -> bool:
    return any(each in _OUTPUTS for each in tokens(name))


def are_outputs(names: Sequence[str]) -> bool:
    """Names of different quantities; `cost A` and `cost B`, or `low cost`, may be designs."""
    kinds = [frozenset(each for each in tokens(name) if each in _OUTPUTS) for name in names]
    return len({*kinds} - {frozenset()}) > 1 and 2 * sum(map(bool, kinds)) > len(names)


def is_circumstance(name: str) -> bool:
    return any(each in CIRCUMSTANCE for each in (key(name), *tokens(name)[:1]))


def is_seed(name: str) -> bool:
    return "seed" in key(name)
