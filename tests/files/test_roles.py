"""Every column gets a role, or the file is refused with advice that works."""

from collections import Counter

import pytest

from simselect.contract.errors import Refusal
from simselect.contract.importing import Reading
from simselect.files.reading import read
from tests.support import layouts
from tests.support.tables import results


@pytest.mark.parametrize("layout", layouts.LAYOUTS, ids=lambda each: each.__name__)
def test_a_known_data_set_gives_its_answer_or_a_way_to_it(layout):
    found = {seed: layouts.outcome(layout, seed) for seed in range(25)}
    assert {seed: each for seed, each in found.items() if each in ("wrong", "stuck")} == {}
    assert Counter(found.values())["right"] >= 5


def table(text, outputs=("value",), **options):
    return read("runs.csv", text.encode(), Reading(**options), outputs)


@pytest.mark.parametrize("delimiter", " \t,")
@pytest.mark.parametrize("corner", ["", '"run"|'])
def test_an_empty_last_column_does_not_shift_named_rows(delimiter, corner):
    rows = '"1"|"a"|1.5|""\n"2"|"a"|2.5|""\n"3"|"b"|5.5|""\n"4"|"b"|7.5|""'
    text = f'{corner}"policy"|"cost"|"notes"\n{rows}'.replace("|", delimiter)
    assert results(text, value="cost") == {"a": [1.5, 2.5], "b": [5.5, 7.5]}


def test_a_summary_takes_the_spread_of_the_output_asked_for():
    text = "design,n,mean,sd,wait_mean,wait_sd\na,9,1,2,3,4\nb,9,5,6,7,8"
    for value in ("wait_mean", "wait"):
        found = table(text, value=value)
        assert (found.values[:, 0].tolist(), found.variance.tolist()) == ([3, 7], [16, 64])
    assert table(text).variance.tolist() == [4, 36]
    with pytest.raises(Refusal, match="no variance, sd or half width for wait"):
        table("design,n,mean,sd,wait\na,9,1,2,3\nb,9,5,6,7", value="wait")


def test_runs_that_report_a_mean_and_a_deviation_are_still_runs():
    text = "design,n,wait_mean,wait_sd\na,90,1,2\na,95,2,2\nb,80,5,6\nb,99,6,6"
    assert results(text, value="wait_mean") == {"a": [1, 2], "b": [5, 6]}


def test_parameters_become_params_and_every_column_is_accounted_for():
    rows = (
        f"{name},{size},{run},{size + run}.5,{run % 2},x\n"
        for name, size in ("a2", "b7")
        for size in [int(size)]
        for run in (1, 2, 3)
    )
    found = table("scenario,size,rep,cost,late,model\n" + "".join(rows), value="cost")
    assert found.params == [{"size": 2}, {"size": 7}]
    assert found.notes == [
        "designs from scenario; results from cost; parameters: size; replication: rep;"
        " ignored: late, model"
    ]


def test_a_parameter_that_first_changes_far_down_the_file_is_found():
    rows = (f"{name},{5 + 5 * (at >= 1500)},{at % 97}.5\n" for at in range(3000) for name in "ab")
    assert len(results("policy,buffer,cost\n" + "".join(rows), value="cost")) == 4


def test_constraints_join_the_responses_of_one_run():
    text = "design,rep,metric,value\na,1,wip,9\na,1,cost,1\na,2,cost,2\nb,1,cost,3\n"
    text += "b,1,wip,7\na,2,wip,8"
    assert table(text, ["cost", "wip"]).values.tolist() == [[1, 9], [2, 8], [3, 7]]


def test_a_flag_of_success_is_asked_about():
    text = "design,ok,value\na,1,5\na,1,6\na,0,0\nb,1,3\nb,1,4"
    with pytest.raises(Refusal, match=r"--only ok=1 .* --ignore ok"):
        results(text)
    assert (
        results(text, only=["ok=1"])["a"] == [5, 6] and len(results(text, ignore=["ok"])["a"]) == 3
    )


def test_jmhs_error_is_a_wide_half_width():
    """These figures go together in JMH's own report: deviation 802.659, error 3090.755 of 5."""
    head = "Benchmark,Mode,Threads,Samples,Score,Score Error (99.9%),Unit\n"
    text = head + "a,thrpt,1,5,9,3090.755,ops/s\na:gc.count,thrpt,1,5,1,NaN,counts\n"
    assert table(text).variance ** 0.5 == pytest.approx([802.659], rel=1e-5)
    with pytest.raises(Refusal, match="--only Mode=avgt"):
        table(text + "a,avgt,1,5,1,1,s/op")
