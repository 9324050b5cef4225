"""Results are immutable, and stored with a format version."""

from typing import Any, Self

from sm_symmetry._remarks import Remarks, texts_of
from sm_symmetry.storage import Storable
from sm_symmetry.storage._files import File, read, write


class Stored(Storable):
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

    def save(self, fname: File) -> None:
        """Write the results, and the data they rest on, as a pickle.

        It holds plain data, which open under any supported version of NumPy and
        pandas. A statistic or method of your own is stored by name only. The file is
        written beside the path and then renamed, so if writing fails, any file at that
        path is left as it was. For a file that is already open, pass the file itself.

        Parameters
        ----------
        fname : path or binary file
            Where to write.
        """
        write(self, fname)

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
        results = read(fname)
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
