"""Any executable as a simulator. No shell is involved, so a parameter is only ever text."""

import json
import os
import re
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from simselect.client import report
from simselect.client.folder import Folder, encoding_of
from simselect.client.process_tree import ProcessTrees
from simselect.client.results import Mistake, RunFailed

# ${NAME} belongs to a shell, and {{name}} stands for a literal {name}.
_PLACEHOLDER = re.compile(r"\{(\{[^{}]*\})\}|(?<!\$)\{([\w.-]+)\}")
BUILT_IN = ("seed", "replication", "design", "params", "output")
# A parameter of the same name comes before these.
OF_EXPERIMENT = ("experiment", "context")
_TAIL = 16 * 2**20
_STREAMS = {"standard error": "stderr", "standard output": "stdout"}
# Windows starts a batch file through cmd, which acts on these whatever the quoting.
_CMD_SYNTAX = re.compile(r'[%!^&|<>()"\r\n]')


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _tail(path: Path, size: int) -> str:
    with path.open("rb") as file:
        wide = file.read(2) == b"\xff\xfe"  # As PowerShell writes.
        file.seek(start := max(path.stat().st_size - size, 0) // 2 * 2)
        data = file.read(size + 1)
    encoding = (
        "utf-16-le" if wide else encoding_of(data[3 * bool(start) :].lstrip(bytes(range(128, 192))))
    )
    return re.sub(r"\r\n?", "\n", data.decode(encoding, "replace")).lstrip("\ufeff").strip()


def _with_output(problem: str, folder: Path) -> str:
    """The program's last words join the first line, by which failures are grouped."""
    ends = {name: _tail(folder / file, 2000) for name, file in _STREAMS.items()}
    last = next((each.splitlines()[-1].strip()[:300] for each in ends.values() if each), "")
    parts = (f"--- the end of {name} ---\n{text}" for name, text in ends.items() if text)
    return "\n".join([f"{problem}: {last}" if last else problem, *parts])


def _variable(param: str) -> str:
    return "SIMSELECT_PARAM_" + re.sub(r"\W", "_", param)


class Command:
    def __init__(
        self,
        arguments: Sequence[str],
        time_limit: float | None,
        stop: threading.Event,
        trees: ProcessTrees,
        *,
        folder: Folder | None = None,
        pattern: re.Pattern[str] | None = None,
        windows: bool = os.name == "nt",
    ) -> None:
        self._trees, self._windows = trees, windows
        self._folder, self._pattern = folder, pattern
        # A program cannot start while a sibling that is being forked still has its copy open.
        self._starting = threading.Lock()
        self._arguments, self._time_limit, self._stop = arguments, time_limit, stop
        self.placeholders = {
            match[2] for each in arguments for match in _PLACEHOLDER.finditer(each) if match[2]
        }

    def __call__(self, lease: dict[str, Any]) -> Any:
        with tempfile.TemporaryDirectory(prefix="simselect-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            output = folder / "output"
            facts = {key: lease[key] for key in (*BUILT_IN[:4], *OF_EXPERIMENT) if key in lease}
            (folder / "stdin").write_text(json.dumps(facts) + "\n")
            code = self._run(folder, facts | {"output": str(output)})
            if code:
                ended = f"signal {-code}" if code < 0 else f"exit status {code}"
                raise RunFailed(_with_output(ended, folder))
            text, source = self._written(folder)
        required = lease.get("required", ["value"])
        if self._pattern:
            return report.by_pattern(text, source, self._pattern, required)
        return report.by_itself(text, source, required)

    def _written(self, folder: Path) -> tuple[str, str]:
        """The text that holds the result, and what to call it."""
        if self._folder and (name := self._folder.result):
            if (file := folder / "copy" / name).is_file():
                return _tail(file, _TAIL), str(name)
            there = ", ".join(sorted(each.name for each in (folder / "copy").iterdir())[:20])
            raise Mistake(
                _with_output(f"the program wrote no {name} (its folder has {there})", folder)
            )
        if (folder / "output").exists():
            return _tail(folder / "output", _TAIL), "the output file"
        if "output" in self.placeholders:
            raise Mistake(_with_output("the command did not write its {output} file", folder))
        return _tail(folder / "stdout", _TAIL), "standard output"

    def variables(self, params: dict[str, Any]) -> dict[str, str]:
        """Parameters that would share a variable get none, and must all be in the arguments."""
        sharing: dict[str, list[str]] = {}
        for key in params:
            name = _variable(key)
            sharing.setdefault(name.upper() if self._windows else name, []).append(key)
        for name, keys in sharing.items():
            passed = (self.placeholders & {key, f"params.{key}", "params"} for key in keys)
            if len(keys) > 1 and not all(passed):
                raise RunFailed(
                    f"the parameters {' and '.join(map(repr, keys))} would both be {name};"
                    " rename one, or pass them as arguments"
                )
        return {_variable(key): _text(params[key]) for key, *rest in sharing.values() if not rest}

    def _values(self, facts: dict[str, Any]) -> dict[str, str]:
        params = facts["params"]
        values = facts | {f"context.{key}": each for key, each in facts.get("context", {}).items()}
        values |= params | {f"params.{key}": value for key, value in params.items()}
        values |= {key: facts[key] for key in BUILT_IN}
        return {key: _text(value) for key, value in values.items()}

    def _filled(self, values: dict[str, str]) -> list[str]:
        if missing := min(self.placeholders - values.keys(), default=None):
            if missing.startswith("context."):
                raise RunFailed(f"this experiment's context has no {missing[8:]!r}")
            raise RunFailed(f"this design has no parameter {missing!r}")
        filled = [
            _PLACEHOLDER.sub(lambda match: match[1] or values[match[2]], argument)
            for argument in self._arguments
        ]
        if self._windows and filled[0].lower().rstrip(". ").endswith((".bat", ".cmd")):
            for name in sorted(self.placeholders):
                if found := _CMD_SYNTAX.search(values[name]):
                    raise RunFailed(
                        f"{{{name}}} holds {found[0]!r}, which cmd would act on in a batch file's"
                        " arguments; read it from standard input, or start the program itself"
                    )
        return filled

    def _run(self, folder: Path, facts: dict[str, Any]) -> int:
        environment = {
            key: value
            for key, value in os.environ.items()
            if not re.match("SIMSELECT_.*(TOKEN|SECRET)", key)
        }
        environment |= {f"SIMSELECT_{key.upper()}": _text(value) for key, value in facts.items()}
        environment |= self.variables(facts["params"])
        values, copy = self._values(facts), folder / "copy"
        # Files, not pipes: a talkative simulator can neither block nor fill our memory.
        with (
            (folder / "stdin").open("rb") as stdin,
            (folder / "stdout").open("wb") as stdout,
            (folder / "stderr").open("wb") as stderr,
            self._starting,
        ):
            if self._folder:
                self._folder.copy_to(copy)
                self._folder.fill(copy, values)
                environment["PWD"] = str(copy)
            process = subprocess.Popen(
                self._filled(values),
                cwd=copy if self._folder else None,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                env=environment,
                start_new_session=True,
            )
        self._trees.watch(process)
        began = time.monotonic()
        try:
            while not self._stop.is_set():
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(0.1)
                if self._time_limit and time.monotonic() - began > self._time_limit:
                    raise RunFailed(
                        _with_output(f"over the time limit of {self._time_limit:g} s", folder)
                    )
            raise RunFailed("the worker was stopped")
        finally:
            self._trees.end(process)
