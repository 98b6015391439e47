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

from simselect.client.process_tree import ProcessTrees
from simselect.client.results import RunFailed

# ${NAME} belongs to a shell, and {{name}} stands for a literal {name}.
_PLACEHOLDER = re.compile(r"\{(\{[^{}]*\})\}|(?<!\$)\{([\w.-]+)\}")
BUILT_IN = ("seed", "replication", "design", "params", "output")
# A parameter of the same name comes before these.
OF_EXPERIMENT = ("experiment", "context")
_TAIL = 2**20
# Windows starts a batch file through cmd, which acts on these whatever the quoting.
_CMD_SYNTAX = re.compile(r'[%!^&|<>()"\r\n]')


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _tail(path: Path, size: int) -> str:
    with path.open("rb") as file:
        wide = file.read(2) == b"\xff\xfe"  # As PowerShell writes.
        file.seek(max(path.stat().st_size - size, 0) // 2 * 2)
        text = file.read().decode("utf-16-le" if wide else "utf-8", "replace")
    return text.lstrip("\ufeff").strip()


def _result(text: str, source: str) -> Any:
    """A number or a JSON object: all of the text, or else its last line."""
    last = text.splitlines()[-1].strip() if text else ""
    for candidate in (text, last):
        with suppress(ValueError, RecursionError):
            return json.loads(candidate)
    with suppress(ValueError):
        return float(re.sub("[dD]", "e", last))  # Fortran's exponent.
    raise RunFailed(f"{source} must end with a number or a JSON object, not {last[-200:]!r}")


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
        windows: bool = os.name == "nt",
    ) -> None:
        self._trees, self._windows = trees, windows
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
                raise RunFailed(f"{ended}: {_tail(folder / 'stderr', 2000)}".rstrip(": "))
            if output.exists():
                return _result(_tail(output, _TAIL), "the output file")
            if "output" in self.placeholders:
                raise RunFailed("the command did not write its {output} file")
            return _result(_tail(folder / "stdout", _TAIL), "standard output")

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

    def _filled(self, facts: dict[str, Any]) -> list[str]:
        params = facts["params"]
        values = facts | {f"context.{key}": each for key, each in facts.get("context", {}).items()}
        values |= params | {f"params.{key}": value for key, value in params.items()}
        values |= {key: facts[key] for key in BUILT_IN}
        if missing := min(self.placeholders - values.keys(), default=None):
            if missing.startswith("context."):
                raise RunFailed(f"this experiment's context has no {missing[8:]!r}")
            raise RunFailed(f"this design has no parameter {missing!r}")
        filled = [
            _PLACEHOLDER.sub(lambda match: match[1] or _text(values[match[2]]), argument)
            for argument in self._arguments
        ]
        if self._windows and filled[0].lower().rstrip(". ").endswith((".bat", ".cmd")):
            for name in sorted(self.placeholders):
                if found := _CMD_SYNTAX.search(_text(values[name])):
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
        # Files, not pipes: a talkative simulator can neither block nor fill our memory.
        with (
            (folder / "stdin").open("rb") as stdin,
            (folder / "stdout").open("wb") as stdout,
            (folder / "stderr").open("wb") as stderr,
        ):
            process = subprocess.Popen(
                self._filled(facts),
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
                    raise RunFailed(f"over the time limit of {self._time_limit:g} s")
            raise RunFailed("the worker was stopped")
        finally:
            self._trees.end(process)
