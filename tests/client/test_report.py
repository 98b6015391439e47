"""Finding results in what programs write, and filling their input files."""

import math
from contextlib import closing
from pathlib import Path

import pytest

from simselect.client import report
from simselect.client.folder import Folder
from simselect.client.results import Mistake, RunFailed, cause_of, outputs_of

BANNER = "*** SIM 4.2 ***\nStarted at 12:30:05 on node7\n"


def read(text, *required, pattern=None):
    required = required or ("value",)
    if pattern:
        found = report.by_pattern(text, "it", report.compiled(pattern), required)
    else:
        found = report.by_itself(text, "it", required)
    return [outputs_of(found, required)[each] for each in required]


@pytest.mark.parametrize(
    "text",
    [
        '{"rate": 12.5, "wip": 3}',
        '{\n  "rate": 12.5,\n  "inner": [\n    {"rate": 1}\n  ],\n  "wip": 3\n}\nDone in 4 s.',
        "rate = 1\nwip = 9\nrate = 12.5\nwip = 3\nelapsed = 0.4",
        "Rate: 12.5 jobs/h\nWIP (parts): 3.",
        "step=9 rate=1.25e1, wip=3",
        " RATE ...... 0.1250D+02   WIP . . . . 3\n NORMAL END",
        "t,rate,wip\n1,5,5\n2,12.5,3\nbye",
        '"rule";"rate";"wip"\n"fifo";12.5;3',
        "time   rate [1/h]   wip\n----   ------   ---\n  10   4   4\n  20   12.5   3\n\nCPU 3 s",
        "| rate | wip |\n|---|---|\n| 12.5 | 3 |",
        "rate wip\n1 1\n\nagain\nrate wip\n12.5 3",
    ],
)
def test_named_outputs_are_found_among_banners(text):
    assert read(BANNER + text, "rate", "wip") == [12.5, 3]


@pytest.mark.parametrize(
    "text",
    [
        "12.5",
        "1.25d1",
        ".125+002",
        "12.5\nGoodbye",
        "Profit = 12.5\nGoodbye",
        "n = 3\nvalue = 12.5\nt = 1",
    ],
)
def test_a_result_with_no_name_is_taken_where_only_one_can_be_meant(text):
    assert read(BANNER + text) == [12.5]


@pytest.mark.parametrize(
    "text", ["", "done", "12.5\nelapsed = 3\nbye", "1\n2\nERROR", "rate = 1\nwip = 2", "2024-001"]
)
def test_otherwise_it_asks_and_shows_what_it_searched(text):
    with pytest.raises(Mistake, match="node7"):
        read(BANNER + text)


@pytest.mark.parametrize(
    "last",
    [
        "rate = *****",
        "rate = NaN",
        "rate = 1,5",
        "rate = 1,234.5",
        "t rate\n1 4\n2 ****",
        "t,rate\n1,4\n2,",
        "t rate\n1 4\n2 error",
    ],
)
def test_a_last_value_that_is_no_number_is_not_replaced_by_an_earlier_one(last):
    with pytest.raises(RunFailed):
        read(f"rate = 4\n{last}", "rate")


def test_a_pattern_takes_its_last_match():
    text = "rate 1 wip 1\nrate 2.5D0 wip 3\ntotal 9"
    assert read(text, pattern=r"^rate (\S+)") == read(text, pattern=r"rate (?P<r>\S+)") == [2.5]
    assert read(text, "r", "w", pattern=r"rate (?P<r>\S+)|wip (?P<w>\S+)") == [2.5, 3]
    for pattern, said in (("(", "cannot be read"), ("(a)(b)", "several groups")):
        with pytest.raises(ValueError, match=said):
            report.compiled(pattern)
    with pytest.raises(Mistake, match="no 'w'"):
        read(text, "r", "w", pattern=r"rate (?P<r>\S+)")
    assert report.number("0.1234-105") == 0.1234e-105 and math.isinf(report.number("1e999"))


def test_causes_differ_by_their_words_and_their_exit_status():
    same = (
        "exit status 12: x=-1.5 in /tmp/simselect-a1/in\nmore",
        "exit status 12: x=30 in /tmp/simselect-b_/in",
    )
    assert len({*map(cause_of, same)}) == 1 and cause_of("exit status 12") != cause_of(
        "exit status 13"
    )


def folder_with(tmp_path, data, template="in.txt"):
    (tmp_path / "model").mkdir()
    (tmp_path / "model" / "in.txt").write_bytes(data)
    return closing(Folder(tmp_path / "model", [Path(template)], None, ()))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_template_keeps_every_other_byte(tmp_path, encoding):
    text = "ä {\r\n}{other} {{x y}} \\1 {x y}\n\r"
    with folder_with(tmp_path, text.encode(encoding)) as folder:
        folder.copy_to(copy := tmp_path / "copy")
        folder.fill(copy, {"x y": "\\g<0>{seed}ö", "seed": "1"})
    assert (copy / "in.txt").read_bytes() == text.replace("{x y}", "\\g<0>{seed}ö").encode(encoding)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("{bufer} {seed}", "is {buffer} meant"),
        ("{ BUFFER }{seed}", "meant"),
        ("{size}", "has {size}, and none"),
    ],
)
def test_a_slip_in_a_template_is_named(tmp_path, text, said):
    with folder_with(tmp_path, text.encode()) as folder, pytest.raises(ValueError) as caught:
        folder.check(["buffer", "params.buffer", "seed"], ())
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("name", "said"), [("../in.txt", "must lie inside"), ("In.txt", "which holds in.txt")]
)
def test_a_template_must_be_in_the_folder(tmp_path, name, said):
    with pytest.raises(ValueError, match=said):
        folder_with(tmp_path, b"", name)


def test_a_run_cannot_write_through_a_link(tmp_path):
    (tmp_path / "model").mkdir()
    (shared := tmp_path / "shared").write_text("{x}")
    (tmp_path / "model" / "in.txt").symlink_to(shared)
    with closing(Folder(tmp_path / "model", [Path("in.txt")], None, ())) as folder:
        folder.copy_to(tmp_path / "copy")
        folder.fill(tmp_path / "copy", {"x": "1"})
    assert shared.read_text() == "{x}"
