"""A folder of its own for each run, for programs that read and write files of fixed names."""

import codecs
import difflib
import logging
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

log = logging.getLogger("simselect")
_FILES, _TEMPLATE_BYTES = 20_000, 64 * 2**20
_BRACED = re.compile(r"\{([^{}\r\n]{1,210})\}")
_MARKS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def encoding_of(data: bytes) -> str:
    """One in which every byte comes back as it was."""
    try:
        data.decode(encoding := _MARKS.get(data[:2], "utf-8"))
    except UnicodeDecodeError:
        return "latin-1"
    return encoding


class Folder:
    """The user's folder is copied once, so that editing it changes no experiment under way."""

    def __init__(
        self, source: Path, templates: Sequence[Path], result: Path | None, spared: Collection[str]
    ) -> None:
        """`spared` are the paths of databases, which are not copied. Raises ValueError."""
        self._source, self._spared, self._count = source.resolve(), spared, 0
        if not source.is_dir():
            raise ValueError(f"--copy {source} is not a folder")
        self.result = result and self._inside(result, "--result")
        self._templates = dict(self._read(self._inside(each, "--template")) for each in templates)
        self._scratch = tempfile.TemporaryDirectory(prefix="simselect-", ignore_cleanup_errors=True)
        self._master = Path(self._scratch.name).resolve() / "master"
        try:
            shutil.copytree(
                self._source, self._master, ignore=self._left_out, ignore_dangling_symlinks=True
            )
        except BaseException:
            self.close()
            raise
        for each in (self._master, *self._master.rglob("*")):
            each.chmod(each.stat().st_mode | stat.S_IWUSR)
        # An old report would pass for the result of a run that wrote none.
        if self.result and self.result not in self._templates:
            (self._master / self.result).unlink(missing_ok=True)

    def close(self) -> None:
        self._scratch.cleanup()

    def _left_out(self, folder: str, names: list[str]) -> list[str]:
        self._count += len(names)
        if self._count > _FILES:
            raise ValueError(
                f"--copy {self._source} holds over {_FILES:,} files; name a smaller folder"
            )
        paths = {name: Path(folder, name) for name in names}
        return [
            name
            for name, path in paths.items()
            if name == ".git"
            or not (path.is_file() or path.is_dir())
            or path.resolve() == self._master.parent
            or re.sub(r"-(wal|shm|journal)$", "", str(path.resolve())) in self._spared
        ]

    def _inside(self, path: Path, option: str) -> Path:
        """A path that leads into the folder from here means the same file."""
        here = path.parent.resolve() / path.name
        if here.is_relative_to(self._source) and (
            path.is_absolute() or not (self._source / path).parent.is_dir()
        ):
            path = here.relative_to(self._source)
        if path.is_absolute() or ".." in path.parts or not path.name:
            raise ValueError(f"{option} {path} must lie inside --copy {self._source}")
        return path

    def _read(self, path: Path) -> tuple[Path, tuple[str, str]]:
        if not (file := self._source / path).is_file():
            there = ", ".join(sorted(each.name for each in self._source.iterdir())[:20])
            raise ValueError(f"--template {path} is not in {self._source}, which holds {there}")
        if file.stat().st_size > _TEMPLATE_BYTES:
            raise ValueError(f"--template {path} is over 64 MB")
        encoding = encoding_of(data := file.read_bytes())
        return path, (data.decode(encoding), encoding)

    def program(self, name: str) -> str:
        """The copy's own, if the folder has it; else the one that the name means from here."""
        here = Path(name).absolute()
        if not Path(name).is_absolute() and (self._master / name).is_file():
            return name if os.sep in name or shutil.which(name) else f".{os.sep}{name}"
        return str(here) if os.sep in name else name

    def has_program(self, name: str) -> bool:
        return bool(shutil.which(str(self._master / name) if os.sep in name else name))

    def check(self, known: Collection[str], in_arguments: Collection[str]) -> None:
        """Braces of a file's own cannot be told from a slip, except by what they resemble."""
        braced = {path: set(_BRACED.findall(text)) for path, (text, _) in self._templates.items()}
        used = {*in_arguments, *(each for names in braced.values() for each in names)}
        unused = {each.casefold(): each for each in known if not used & {each, f"params.{each}"}}
        for path, names in braced.items():
            for name in sorted(names - {*known})[:1000]:
                if close := difflib.get_close_matches(name.strip().casefold(), unused, 1, 0.8):
                    raise ValueError(
                        f"{path} has {{{name}}}, which is no placeholder;"
                        f" is {{{unused[close[0]]}}} meant?"
                    )
            if not names & {*known}:
                listed = " ".join(f"{{{each}}}" for each in known if not each.startswith("params."))
                found = " ".join(f"{{{each}}}" for each in sorted(names)[:10]) or "no braces"
                raise ValueError(f"{path} has {found}, and none of the placeholders {listed}")
        idle = [each for each in unused.values() if f"params.{each}" in known]
        if braced and idle and "params" not in used:
            log.warning(
                "no template or argument has {%s}, so the program may never see it", idle[0]
            )

    def copy_to(self, target: Path) -> None:
        shutil.copytree(self._master, target)

    def fill(self, target: Path, values: Mapping[str, str]) -> None:
        for path, (text, encoding) in self._templates.items():
            filled = _BRACED.sub(lambda match: values.get(match[1], match[0]), text)
            (target / path).write_bytes(filled.encode(encoding))
