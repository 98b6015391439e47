"""One known data set, written in every layout, with its columns shuffled, renamed and added to."""

import random
import re
import shlex

import numpy as np
import pandas as pd

from simselect.contract.errors import Refusal
from simselect.contract.importing import Import
from simselect.experiments.transfer import uploads

FIRST = ["policy", "scenario", "rule", "Line", "dispatcher", "Variant"]
SECOND = ["buffer", "servers", "lot size", "alpha", "crew"]
RESULT = ["cost", "Throughput", "mean_wait", "y", "kpi_7", "Gewinn"]
COUNTER = ["rep", "replication", "Run", "iteration", "trial", "seed", "k"]


class Data:
    """`runs` has the columns `factors`, `counter` and `result`. No two designs have one mean."""

    def __init__(self, seed):
        self.luck = luck = random.Random(seed)
        self.result, self.counter = luck.choice(RESULT), luck.choice(COUNTER)
        levels = {
            luck.choice(FIRST): luck.sample(["push", "pull", "Kanban", "mix 2"], luck.randint(2, 3))
        }
        if luck.random() < 0.6:
            levels[luck.choice(SECOND)] = luck.choice(
                [[5, 20], [1, 2, 3], [0.1, 0.5, 0.9], ["low", "high"]]
            )
        self.factors = [*levels]
        designs = pd.MultiIndex.from_product(levels.values(), names=self.factors).to_frame(
            index=False
        )
        designs["true"] = luck.sample(range(50, 90, 4), len(designs))
        runs = designs.merge(
            pd.DataFrame({self.counter: range(1, luck.randint(5, 12))}), how="cross"
        )
        runs[self.result] = [round(luck.gauss(each, 2), 3) for each in runs.pop("true")]
        order = luck.choice(["designs", "designs", "runs", "none"])
        if order == "runs":
            runs = runs.sort_values(self.counter, kind="stable")
        self.runs = runs.sample(frac=1, random_state=seed) if order == "none" else runs
        found = runs.groupby(self.factors)[self.result].agg(["mean", "count", "var"])
        self.truth = sorted(found.values.tolist())

    def named(self):
        """With one column for the design."""
        names = self.runs[self.factors].astype(str).agg("-".join, axis=1)
        return self.runs.drop(columns=self.factors).assign(**{self.factors[0]: names})

    def dressed(self, table):
        luck, size, table = self.luck, len(table), table.copy()
        extras = {
            "utilization": lambda: [round(luck.random(), 4) for _ in range(size)],
            "breakdowns": lambda: [int(luck.expovariate(0.7)) for _ in range(size)],
            "model": lambda: "v2.1",
            "horizon": lambda: 480,
            "host": lambda: [luck.choice(["node1", "node2"]) for _ in range(size)],
            "finished_at": lambda: pd.date_range("2030-01-01", periods=size, freq="min"),
            "Notes": lambda: ["rerun" * (luck.random() < 0.15) for _ in range(size)],
        }
        for name in luck.sample([*extras], luck.randint(0, 3)):
            table[name] = extras[name]()
        return table[luck.sample([*table], len(table.columns))] if luck.random() < 0.5 else table

    def csv(self, table):
        return table.to_csv(index=self.luck.random() < 0.3)


def long(data):
    return data.csv(data.dressed(data.runs))


def long_unnumbered(data):
    return data.csv(data.dressed(data.runs.drop(columns=data.counter)))


def long_with_ids(data):
    return data.csv(data.dressed(data.runs.assign(**{data.counter: range(len(data.runs))})))


def with_failures(data):
    crashed = data.runs.sample(3, random_state=1).assign(**{data.result: -1.0, "status": "failed"})
    crashed[data.counter] += 100
    return data.csv(data.dressed(pd.concat([data.runs.assign(status="ok"), crashed])))


def with_steps(data):
    name = data.luck.choice(["Step", "tick", "time", "day"])
    steps = data.runs.merge(pd.DataFrame({name: [0, 10, 20]}), how="cross")
    steps[data.result] *= steps[name] / 20
    return data.csv(data.dressed(steps))


def melted(data):
    both = data.runs.assign(wip=data.runs[data.result] / 7)
    name = data.luck.choice(["variable", "metric", "what"])
    return data.csv(both.melt([*data.factors, data.counter], var_name=name))


def r_table(data):
    rows = data.dressed(data.runs).reset_index(drop=True).rename(index=lambda at: str(at + 1))
    return rows.to_csv(sep=" ", index_label=False, quoting=2)


def _pivot(data):
    return data.named().pivot(index=data.counter, columns=data.factors[0], values=data.result)


def wide(data):
    return _pivot(data).to_csv(index=data.luck.random() < 0.7)


def wide_with_statistics(data):
    return pd.concat([_pivot(data), _pivot(data).agg(["mean", "std"])]).to_csv()


def rows(data):
    table = data.runs.pivot(index=data.factors, columns=data.counter, values=data.result)
    return table.add_prefix(data.luck.choice(["rep ", "run_", ""])).to_csv()


def describe(data):
    return _pivot(data).describe().to_csv()


def _grouped(data):
    both = data.runs.assign(wip=data.runs[data.result] / 7)
    return both.groupby(data.factors, as_index=data.luck.random() < 0.7)


def _statistics(data):
    return data.luck.sample(["count", "mean", data.luck.choice(["std", "var", "sem"]), "max"], 4)


def agg(data):
    return _grouped(data)[data.result].agg(_statistics(data)).to_csv()


def agg_of_several(data):
    return _grouped(data)[data.luck.sample([data.result, "wip"], 2)].agg(_statistics(data)).to_csv()


def agg_flattened(data):
    both = data.runs.assign(wip=data.runs[data.result] / 7).groupby(data.factors)
    table = both[data.luck.sample([data.result, "wip"], 2)].agg(_statistics(data))
    form = data.luck.choice(["{0}_{1}", "{1}_{0}", "{0}.{1}", "{0} ({1})"])
    table.columns = [form.format(*each) for each in table]
    table = table.reset_index()
    return table[data.luck.sample([*table], len(table.columns))].to_csv(index=False)


def grouped_describe(data):
    return _grouped(data)[data.result].describe().to_csv()


def stacked_statistics(data):
    return data.runs.groupby(data.factors)[data.result].agg(_statistics(data)).stack().to_csv()


def a_file_each(data):
    table = data.named().assign(wip=lambda each: each[data.result] / 7).sort_values(data.counter)
    kept = [data.counter, data.result, "wip"][: data.luck.randint(2, 3)]
    name = data.luck.choice(["{}.csv", "{}/results.csv"])
    return {
        name.format(key): each[kept].to_csv(index=False)
        for key, each in table.groupby(data.factors[0])
    }


NAMED = [long, long_unnumbered, long_with_ids, with_failures, with_steps, melted, r_table]
NAMED += [agg_of_several, agg_flattened, a_file_each]
LAYOUTS = [
    *NAMED,
    wide,
    wide_with_statistics,
    rows,
    describe,
    agg,
    grouped_describe,
    stacked_statistics,
]


def _is_right(data, files, options):
    found = {}
    for table in uploads.read(files, Import(**options), ["value"]).tables:
        for name, at in table.names.items():
            own, values = table.owner == at, table.values[table.owner == at, 0]
            variance = values.var(ddof=1) if len(values) > 1 else table.variance[own][0]
            found[name] = [values.mean(), table.size[own].sum(), variance]
    return len(found) == len(data.truth) and np.allclose(sorted(found.values()), data.truth)


def _advice(data, text):
    """Each way on that a refusal spells out."""
    if "--value one of" in text or "--value from" in text:
        yield {"value": data.result}
    for each in re.findall(r"(?:--\w+ (?:'[^']*'|[^\s,;]+) ?)+", text):
        words, options = shlex.split(each), {}
        for key, value in zip(words[::2], words[1::2], strict=True):
            listed = key in ("--design", "--ignore", "--only")
            options[key[2:]] = [*options.get(key[2:], ()), value] if listed else value
        yield options | ({"value": data.result} if "value" in options else {})


def _mended(data, files, options, refusal, tries=3):
    for more in _advice(data, str(refusal)) if tries else ():
        try:
            if _is_right(data, files, options | more):
                return True
        except ValueError:  # Prose that only looks like an option.
            continue
        except Refusal as again:
            if _mended(data, files, options | more, again, tries - 1):
                return True
    return False


def outcome(layout, seed):
    """`right`; `refused`, with advice that leads to the right answer; `stuck`; or `wrong`."""
    written = layout(data := Data(seed))
    written = written if isinstance(written, dict) else {"runs.csv": written}
    files = [(name, text.encode()) for name, text in written.items()]
    options = {"value": data.result} if layout in NAMED and seed % 3 else {}
    try:
        return "right" if _is_right(data, files, options) else "wrong"
    except Refusal as refusal:
        return "refused" if _mended(data, files, options, refusal) else "stuck"
