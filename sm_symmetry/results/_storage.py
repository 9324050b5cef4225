"""Results are immutable, and stored with a format version."""

import os
import pickle
from contextlib import nullcontext
from typing import IO, Any, Self

import pandas as pd

from sm_symmetry._old_remarks import as_remarks
from sm_symmetry._remarks import Remarks, texts_of
from sm_symmetry.storage import check_version, reduced

File = str | os.PathLike[str] | IO[bytes]


class Stored:
    """Base of all results. Subclasses pass their whole state to ``__init__``."""

    def __init__(self, **state: Any) -> None:
        vars(self).update(state)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"Results are immutable, so {name} cannot be set.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"Results are immutable, so {name} cannot be deleted.")

    def __copy__(self) -> Self:
        # It is immutable, and a copy made by pickling would lose users' functions.
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """Open format 1, which pickled the state as it was."""
        check_version(stored["format_version"])
        self._restore(stored["state"])

    def _restore(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields)

    def save(self, fname: File) -> None:
        """Write the results, and the data they rest on, as a pickle.

        It holds plain data, which open under any supported version of NumPy and
        pandas. A statistic or method of your own is stored by name only.

        Parameters
        ----------
        fname : path or binary file
            Where to write.
        """
        content = pickle.dumps(self, protocol=5)  # a failure must not spoil the file
        with _opened(fname, "wb") as file:
            file.write(content)

    @classmethod
    def load(cls, fname: File) -> Self:
        """Read results that ``save`` wrote, in this or an earlier release.

        .. warning:: The file is a pickle, which can run any code when it is read.
           Load only files that you trust.

        Parameters
        ----------
        fname : path or binary file
            Where to read.

        Returns
        -------
        Results
            The saved object.
        """
        with _opened(fname, "rb") as file:
            # For format 1: unlike pickle.load, this follows what pandas has renamed.
            results = pd.read_pickle(file, compression=None)
        if not isinstance(results, cls):
            raise TypeError(
                f"The file holds {type(results).__name__}, not {cls.__name__}. Load "
                "it with the class that saved it."
            )
        return results


class StoredWithWarnings(Stored):
    """Base of the results that have no outcomes to hold their warnings."""

    _warnings: Remarks  # stored by this name

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons why this result may mislead."""
        return texts_of(self._warnings)

    def _restore(self, fields: dict[str, Any]) -> None:
        if "warnings" in fields:  # the words alone, in format 3
            fields["_warnings"] = as_remarks(fields.pop("warnings"))
        super()._restore(fields)


def _opened(fname: File, mode: str) -> Any:
    if isinstance(fname, str | os.PathLike):
        return open(fname, mode)
    return nullcontext(fname)
