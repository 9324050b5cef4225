"""Results are immutable, and stored with a format version."""

import os
import pickle
from contextlib import nullcontext
from typing import IO, Any, Self

import pandas as pd

FORMAT_VERSION = 1
File = str | os.PathLike[str] | IO[bytes]


class Stored:
    """Base of all results. Subclasses pass their whole state to ``__init__``."""

    def __init__(self, **state: Any) -> None:
        vars(self).update(state)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"Results are immutable, so {name} cannot be set.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"Results are immutable, so {name} cannot be deleted.")

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # as for any immutable object; pickling would drop users' functions

    def _state_to_store(self) -> dict[str, Any]:
        return dict(vars(self))

    def __getstate__(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, "state": self._state_to_store()}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if stored["format_version"] > FORMAT_VERSION:
            raise ValueError(
                f"These results were saved in format {stored['format_version']}, and "
                f"this release reads up to {FORMAT_VERSION}. Upgrade sm-symmetry."
            )
        vars(self).update(stored["state"])

    def save(self, fname: File) -> None:
        """Write the results, and the data they rest on, as a pickle.

        A function of your own that served as the statistic is stored by name only.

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
            # Unlike pickle.load, this follows what pandas has renamed since.
            results = pd.read_pickle(file, compression=None)
        if not isinstance(results, cls):
            raise TypeError(
                f"The file holds {type(results).__name__}, not {cls.__name__}. Load "
                "it with the class that saved it."
            )
        return results


def _opened(fname: File, mode: str) -> Any:
    if isinstance(fname, str | os.PathLike):
        return open(fname, mode)
    return nullcontext(fname)
