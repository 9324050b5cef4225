"""The stored format of results and transformers.

A stored object is a pickle of ``restore(version, data)``, where the data hold only
built-in types. Files name `restore`, so it can never move or be renamed.
"""

from typing import Any

from sm_symmetry.storage._plain import decode, encode_fields, stored_as

__all__ = ["FORMAT_VERSION", "check_version", "reduced", "restore", "stored_as"]

FORMAT_VERSION = 4


def restore(version: int, data: Any) -> Any:
    """Rebuild a stored object. A class whose fields changed migrates in `_restore`."""
    check_version(version)
    return decode(data)


def reduced(item: Any) -> tuple[Any, ...]:
    """Return what ``__reduce__`` must for an object to be stored in this format."""
    return restore, (FORMAT_VERSION, encode_fields(item))


def check_version(version: int) -> None:
    """Refuse what a later release has stored."""
    if version > FORMAT_VERSION:
        raise ValueError(
            f"This object was saved in format {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade sm-symmetry."
        )
