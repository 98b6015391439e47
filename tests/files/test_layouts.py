"""Each layout, in small files of our own."""

import pytest

from simselect.contract.errors import Refusal
from tests.support.tables import results

AB = {"a": [1.5, 2.5, 4.25], "b": [7.5, 3.5, 9.75]}
LAYOUTS = {
    "long": ("design,value\na,1.5\nb,7.5\na,2.5\nb,3.5\na,4.25\nb,9.75", {}),
    "long, no header": ("a,1.5\nb,7.5\na,2.5\nb,3.5\na,4.25\nb,9.75", {}),
    "long, subtotals": (
        "Line,Cost\na,1.5\na,2.5\na,4.25\na Total,8.25\nb,7.5\nb,3.5\nb,9.75\nb Total,20.75",
        {},
    ),
    "wide": ("a,b\n1.5,7.5\n2.5,3.5\n4.25,9.75", {}),
    "wide, numbered": ("Rep,a,b\n1,1.5,7.5\n2,2.5,3.5\n3,4.25,9.75\nMean,2.75,6.9", {}),
    "wide, an index": (",a,b\n0,1.5,7.5\n1,2.5,3.5\n2,4.25,9.75", {}),
    "wide, bare means": ("a,b\n1.5,7.5\n2.5,3.5\n4.25,9.75\n2.75,6.916667", {}),
    "rows": ("design,Rep 1,Rep 2,Rep 3,Mean\na,1.5,2.5,4.25,2.75\nb,7.5,3.5,9.75,6.9", {}),
    "Simio": (
        "Scenario,Replication,Cost,Wip\na,1,1.5,3\na,2,2.5,4\na,3,4.25,3\n"
        "b,1,7.5,1\nb,2,3.5,2\nb,3,9.75,8",
        {"value": "cost"},
    ),
    "JaamSim": (
        "Scenario\tReplication\t[Q].N\t\na\t1\t1.5\t\na\t2\t2.5\t\na\t3\t4.25\t\na\t\t2.75\t3.4\n"
        "b\t1\t7.5\t\nb\t2\t3.5\t\nb\t3\t9.75\t\nb\t\t6.9\t7.8",
        {},
    ),
    "KSL": (
        "ExpName,RepNum,ResponseName,Average\n"
        + "".join(
            f"{name},{at},Wait,99\n{name},{at},Cost,{value}\n"
            for name, values in AB.items()
            for at, value in enumerate(values, 1)
        ),
        {"value": "Cost"},
    ),
    "BehaviorSpace, a row a tick": (
        '"BehaviorSpace results (NetLogo 6.4.0)"\n"m.nlogo"\n"trial"\n"12/21/2026"\n'
        '"min-pxcor","max-pxcor"\n"-16","16"\n"[run number]","size","rule","[step]","count"\n'
        + "".join(
            f'"{run}","5","{"ab"[run > 3]}","{step}","{[*AB["a"], *AB["b"]][run - 1] * step / 2}"\n'
            for step in (0, 1, 2)
            for run in (2, 1, 3, 6, 5, 4)
        ),
        {},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_results(layout):
    text, options = LAYOUTS[layout]
    assert results(text, **options) == AB


def test_a_file_without_names_numbers_its_designs():
    assert results("1.5,7.5\n2.5,3.5\n4.25,9.75") == {"1": AB["a"], "2": AB["b"]}


def test_numbers_beside_a_counter_name_designs():
    assert results("n,0.5,0.7\n1,4,5\n2,6,7\n3,8,9") == {"0.5": [4, 6, 8], "0.7": [5, 7, 9]}


def test_an_arena_file_is_one_design():
    text = "Project,Statistic Name,Type,Rep 1,Rep 2\nP,Wait,T,9,9\nP,Cost,T,1.5,2.5"
    assert results(text, value="cost") == {"runs": [1.5, 2.5]}


def test_parameters_name_a_design_as_a_grid_would():
    text = "s,S,rep,cost\n20,40,1,5.5\n20,40,2,6.5\n20,80,1,4.5"
    assert results(text, design=["s", "S"]) == {"s=20,S=40": [5.5, 6.5], "s=20,S=80": [4.5]}


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("design,cost,wip\na,1,9\na,2,8\nb,4,7\nb,5,9", "line 1 .*--value"),
        ("10,20\n1.5,2.5\n1.7,2.1\n1.1,2.2", "line 1 .*--header"),
        ("1.5x,2.5,3.5\n1.7,2.1,3.1\n1.1,2.2,3.3", "line 1 .*--header"),
        ("design;value\na;1.234\nb;2.345", "line 2.*--decimal"),
        ("design,value\na,1,5\nb,2,5", "line 2 has more cells"),
        ("design,value\na,1.5\nb,inf\nb,2", "line 3"),
        ("design,value\na,1.5\n,2.5\nb,2", "line 3 has a result and no design"),
        ("design,rep,value\na,1,1.5\na,1,2.5\nb,1,2", "lines 2 and 3"),
        ("design,mean,sd\na,1.5,1\nb,2.5,1", "--replications"),
        (b"design,value\n\xcb\xe8\xed\xe8\xff,1\nb,2", "line 2 .*--encoding"),
        ('design,value\n"a,1.5\nb,2\nb,3\nb,4\nb,5', "line 2 opens a quotation"),
        (b"PK\x03\x04 not a workbook", "not a readable xlsx"),
        ("", "is empty"),
    ],
)
def test_doubt_stops_the_import_and_says_what_settles_it(text, says):
    with pytest.raises(Refusal, match=says):
        results(text)
