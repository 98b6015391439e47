"""The rules for Windows, which can be checked anywhere."""

import threading
from contextlib import closing

import pytest

from simselect.client.command import Command
from simselect.client.process_tree import ProcessTrees
from simselect.client.results import RunFailed


def run(arguments, windows=True, **params):
    with closing(ProcessTrees()) as trees:
        command = Command(
            list(map(str, arguments)), None, threading.Event(), trees, windows=windows
        )
        return command({"seed": 1, "replication": 1, "design": "a", "params": params})


@pytest.fixture
def batch_file(tmp_path):
    (file := tmp_path / "run.BAT").write_text("#!/bin/sh\necho $#")
    file.chmod(0o700)
    return file


@pytest.mark.parametrize("text", ["a&b", "%PATH%", 'say "x', "a|b", "a^b", "a\nb", "!x!", "a>b"])
def test_text_that_cmd_would_act_on_does_not_reach_a_batch_file(batch_file, text):
    with pytest.raises(RunFailed, match="cmd would act on"):
        run([batch_file, "{x}"], x=text)
    assert run([batch_file, "{x}"], windows=False, x=text) == 1
    assert run([batch_file, "{y}"], x=text, y="plain text 1.5") == 1


def test_names_that_differ_only_in_case_collide(batch_file):
    with pytest.raises(RunFailed, match="'s' and 'S' would both be"):
        run([batch_file, "{s}"], s=1, S=2)
    assert run([batch_file, "{s}", "{S}"], s=1, S=2) == 2
    assert run([batch_file], windows=False, s=1, S=2) == 0
