"""A study's finished chunks, kept in a file that survives being killed.

The file is JSON lines: a header, then one record a chunk, only ever appended. A
record counts if its line is whole, and records are keyed, so none counts twice.
"""

import json
import os
from pathlib import Path
from typing import Any

from sm_symmetry._arguments import rule
from sm_symmetry.simulation._design import Counts

_FORMAT = "sm_symmetry.rejection_rates"
# Raise it whenever the records, the chunks or the seeding change.
_VERSION = 1
_REMEDY = "Delete it to start again, or give checkpoint another path."


class Checkpoint:
    """Opens or creates the file of one design.

    Attributes
    ----------
    seed : int
        The study's seed: the stored one, unless another is insisted on.
    done : dict
        The counts of finished chunks, by key.
    """

    def __init__(self, path: Any, design: dict[str, Any], seed: int, insist: bool):
        if not isinstance(path, str | os.PathLike):
            raise TypeError(rule("checkpoint", "None or the path of a file", path))
        self._path = Path(path).expanduser()
        if self._path.is_dir():
            raise ValueError(rule("checkpoint", "a file, not a folder", str(path)))
        self.seed = seed
        self.done: dict[tuple[str, int, int], Counts] = {}
        if self._path.exists() and self._path.stat().st_size:
            self._resume(design | {"rng": seed} if insist else design)
        else:
            self._create(design | {"rng": seed})

    def add(self, key: tuple[str, int, int], counts: Counts) -> None:
        """Record a finished chunk."""
        self._append(json.dumps([key, counts], separators=(",", ":")) + "\n")

    def _append(self, text: str) -> None:
        with self._path.open("ab") as file:
            file.write(text.encode())

    def _create(self, design: dict[str, Any]) -> None:
        header = {"format": _FORMAT, "version": _VERSION, "design": design}
        self._path.parent.mkdir(parents=True, exist_ok=True)
        # Renamed into place, so that there is never half a header.
        draft = self._path.with_name(f"{self._path.name}.{os.getpid()}.tmp")
        draft.write_bytes(json.dumps(header).encode() + b"\n")
        draft.replace(self._path)

    def _resume(self, design: dict[str, Any]) -> None:
        with self._path.open("rb") as file:
            line = file.readline()
            self.seed = self._check_header(line, design)
            for line in file:
                try:
                    (label, nobs, start), counts = json.loads(line)
                except (TypeError, ValueError):
                    continue  # A torn record: its chunk is run again.
                self.done[label, nobs, start] = counts
        if not line.endswith(b"\n"):
            self._append("\n")

    def _check_header(self, line: bytes, design: dict[str, Any]) -> int:
        """Return the stored seed if the header is that of this design."""
        try:
            header = json.loads(line)
        except ValueError:
            header = None
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise ValueError(
                f"{self._path} is not a checkpoint of rejection_rates, and was left "
                "as it is. Give checkpoint another path."
            )
        if header.get("version") != _VERSION:
            raise ValueError(
                f"The checkpoint {self._path} has format version "
                f"{header.get('version')}; this release reads {_VERSION}. {_REMEDY}"
            )
        stored = header["design"]
        changed = [name for name, value in design.items() if stored[name] != value]
        if changed:
            raise ValueError(
                f"The checkpoint {self._path} was made for another design, which "
                f"differs in {', '.join(changed)}. {_REMEDY}"
            )
        return int(stored["rng"])
