"""The stored format of results and transformers, and all that opens earlier ones.

A stored object is a pickle of ``restore(version, data)``, where the data hold only
built-in types. Files name `restore`, so it can never move or be renamed.
"""

from typing import Any

from sm_symmetry.storage._migrations import migrate
from sm_symmetry.storage._old_paths import register_old_paths
from sm_symmetry.storage._plain import decode, encode_fields, stored_as

__all__ = ["FORMAT_VERSION", "Storable", "restore", "stored_as"]

FORMAT_VERSION = 6

register_old_paths()


class Storable:
    """Base of the objects that users store."""

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (FORMAT_VERSION, encode_fields(self))

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """Open format 1, which pickled the state as it was."""
        _check_version(stored["format_version"])
        vars(self).update(stored["state"])
        migrate(self)


def restore(version: int, data: Any) -> Any:
    """Rebuild a stored object, in the shape that this release gives it."""
    _check_version(version)
    item = decode(data)
    if version < FORMAT_VERSION:
        migrate(item)
    return item


def _check_version(version: int) -> None:
    if version > FORMAT_VERSION:
        raise ValueError(
            f"This object was saved in format {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade sm-symmetry."
        )
