"""A brief change runs on the caller's event loop, unless it would have to wait there."""

import math
import sqlite3
import threading
from contextlib import closing

import pytest

from simselect.contract.loop import LeaseRequest
from simselect.contract.settings import Settings
from simselect.experiments.actions.lease import take
from simselect.experiments.model.design import Design
from simselect.experiments.model.plan import plan_of
from simselect.experiments.runtime import cache
from simselect.experiments.runtime.service import Service
from simselect.store import schema
from simselect.store.database import Database


class Caller:
    """Stands in for an event loop, and notes where each action ran."""

    def __init__(self, path):
        self.path, self.commits, self.here, self.due = path, [], [], []
        database = Database(str(path))
        schema.upgrade(database)
        self.service = Service(database, lambda _, count: self.commits.append(count))

    def create(self, name, designs):
        listed = [Design(str(each), "{}") for each in range(designs)]
        plan = plan_of(name, Settings(goal="maximize", seed=1), listed)
        self.service.create(plan, lambda found, _, world: take(found, LeaseRequest(), world), None)
        self.commits.clear()

    def _take(self, *given):
        self.here.append(threading.current_thread() is threading.main_thread())
        return take(*given)

    def ask(self, name="small", action=None, brief=True):
        soon = (lambda *call: self.due.append(call)) if brief else None
        return self.service.write(name, action or self._take, LeaseRequest(), soon=soon)

    def turn(self):
        while self.due:
            call, *given = self.due.pop()
            call(*given)

    def ran_here(self, name="small"):
        future = self.ask(name)
        self.turn()
        assert future.result(30).status == 200
        return self.here[-1]

    def stored(self):
        with closing(sqlite3.connect(self.path)) as connection:
            return connection.execute("SELECT count(*) FROM leases").fetchone()[0] - 1


@pytest.fixture
def caller(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_BRIEF_SECONDS", math.inf)
    found = Caller(tmp_path / "own.db")
    with closing(found.service):
        found.create("small", 3)
        yield found


def test_those_that_came_together_share_a_commit(caller):
    futures = [caller.ask() for _ in range(5)]
    assert caller.stored() == 0
    caller.turn()
    assert all(each.done() for each in futures) and caller.here == [True] * 5
    assert caller.commits == [5] and caller.stored() == 5


def test_another_program_that_holds_the_database_is_waited_for_in_a_thread(caller):
    with closing(sqlite3.connect(caller.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        future = caller.ask()
        caller.turn()
        assert not future.done()
    assert future.result(30).status == 200 and caller.here == [False] and caller.stored() == 1
    assert caller.ran_here()


def test_so_is_a_reader_that_holds_the_experiment(caller):
    def look(_):
        future = caller.ask()
        caller.turn()
        return future

    assert caller.service.read("small", look).result(30).status == 200
    assert caller.here == [False] and caller.stored() == 1


def test_what_another_server_changed_is_read_in_a_thread(caller):
    other = Caller(caller.path)
    with closing(other.service):
        assert not other.ran_here()
        assert [caller.ran_here(), caller.ran_here(), other.ran_here()] == [False, True, False]
    assert caller.stored() == 4


def test_large_or_slow_work_goes_to_a_thread(caller, monkeypatch):
    caller.create("large", 2000)
    assert not caller.ran_here("large")
    futures = [caller.ask(), caller.ask(brief=False)]
    caller.turn()
    assert [each.result(30).status for each in futures] == [200, 200] and not any(caller.here)
    monkeypatch.setattr(cache, "_BRIEF_SECONDS", 1e-9)
    assert not caller.ran_here()


def test_a_crash_spoils_no_other_request(caller):
    def crash(*given):
        take(*given)
        raise ZeroDivisionError

    first, bad, last = caller.ask(), caller.ask(action=crash), caller.ask()
    caller.turn()
    assert isinstance(bad.exception(30), ZeroDivisionError)
    assert first.result().status == last.result().status == 200 and caller.stored() == 2
