"""A study's finished chunks, kept in a file that survives being killed.

The file is JSON lines: a header, then one record a chunk, only ever appended. A
record counts if its line is whole, and records are keyed, so none counts twice.
Whether the processes and tests are still the same is found out by running them.
"""

import json
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sm_symmetry._arguments import rule
from sm_symmetry._parallel import parallel_map
from sm_symmetry.simulation._design import Chunk, Counts, Key, Witness

_FORMAT = "sm_symmetry.rejection_rates"
# Raise it whenever the records, the chunks or the seeding change.
_VERSION = 2
# Stored chunks of each design point whose first samples are run again.
_WITNESSES = 3
_REMEDY = "Delete it to start again, or give checkpoint another path."


class Checkpoint:
    """The file of one design. Its own seed counts, unless another is insisted on."""

    def __init__(self, path: Any, design: dict[str, Any], seed: int, insist: bool):
        if not isinstance(path, str | os.PathLike):
            raise TypeError(rule("checkpoint", "None or the path of a file", path))
        self._path = Path(path).expanduser()
        if self._path.is_dir():
            raise ValueError(rule("checkpoint", "a file, not a folder", str(path)))
        self.seed = seed
        self.done: dict[Key, Counts] = {}
        self._witnesses: dict[Key, Witness] = {}
        if self._path.exists() and self._path.stat().st_size:
            self._resume(design | {"rng": seed} if insist else design)
        else:
            self._create(design | {"rng": seed})

    def add(self, key: Key, counts: Counts, witness: Witness) -> None:
        self._append(json.dumps([key, counts, witness], separators=(",", ":")) + "\n")

    def verify(self, chunks: Sequence[Chunk], n_jobs: int | None) -> None:
        """Refuse the file unless stored samples come out the same when run again."""
        reruns = list(self._reruns(chunks))
        for key, counts, witness in list(
            parallel_map(Chunk.run, reruns, n_jobs=n_jobs)
        ):
            if key in self._witnesses:
                stored = self._witnesses[key]
                changed = [part for part in stored if stored[part] != witness[part]][:1]
            else:
                changed = ["processes or tests"] if counts != self.done[key] else []
            if changed:
                raise self._mismatch(
                    f"{changed[0]}: sample {key[2]} of {key[0]!r} now gives another "
                    "result. (So does any function that draws from a source other "
                    "than its rng argument.)"
                )

    def _reruns(self, chunks: Sequence[Chunk]) -> Iterator[Chunk]:
        taken: Counter[tuple[str, int]] = Counter()
        for chunk in chunks:
            if chunk.key in self.done and taken[chunk.key[:2]] < _WITNESSES:
                taken[chunk.key[:2]] += 1
                # Format 1 kept only the counts, which take the whole chunk to check.
                length = 1 if chunk.key in self._witnesses else None
                yield replace(chunk, indices=chunk.indices[:length])

    def _mismatch(self, difference: str) -> ValueError:
        return ValueError(
            f"The checkpoint {self._path} was made for another design, which differs "
            f"in {difference} {_REMEDY}"
        )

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
                    (label, nobs, start), counts, *witness = json.loads(line)
                except (TypeError, ValueError):
                    continue  # A torn record: its chunk is run again.
                self.done[label, nobs, start] = counts
                if witness:
                    self._witnesses[label, nobs, start] = witness[0]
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
        if header.get("version") not in (1, _VERSION):
            raise ValueError(
                f"The checkpoint {self._path} has format version "
                f"{header.get('version')}; this release reads up to {_VERSION}. "
                + _REMEDY
            )
        stored = header["design"]
        stored |= {name: sorted(stored[name]) for name in ("processes", "tests")}
        changed = [name for name, value in design.items() if stored[name] != value]
        if changed:
            raise self._mismatch(f"{', '.join(changed)}.")
        return int(stored["rng"])
