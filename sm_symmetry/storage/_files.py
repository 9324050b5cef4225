"""Write and read the files of stored objects."""

import os
import pickle
import shutil
import uuid
from pathlib import Path
from typing import IO, Any

import pandas as pd

File = str | os.PathLike[str] | IO[bytes]


def write(item: Any, file: File) -> None:
    """Pickle `item`. If that fails, even halfway, a file at that path is untouched."""
    content = pickle.dumps(item, protocol=5)
    if not isinstance(file, str | os.PathLike):
        file.write(content)
        return
    target = Path(os.path.realpath(file))  # a link stays a link
    if target.exists() and not target.is_file():  # a pipe must not be replaced
        Path(file).write_bytes(content)
        return
    if target.exists():
        target.open("ab").close()  # a rename would ignore that it is read-only
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as opened:
            if target.exists():
                shutil.copymode(target, draft)
            opened.write(content)
            opened.flush()
            os.fsync(opened.fileno())
        draft.replace(target)
    except OSError as error:
        # The user knows nothing of the draft. If it could not even be created, the
        # fault is the folder's.
        error.filename = os.fspath(file if draft.exists() else target.parent)
        raise
    finally:
        draft.unlink(missing_ok=True)


def read(file: File) -> Any:
    """Unpickle. Unlike pickle.load, pandas follows what it renamed since format 1."""
    if not isinstance(file, str | os.PathLike):
        return pd.read_pickle(file, compression=None)
    with open(file, "rb") as opened:  # pandas would fetch a path that is a URL
        return read(opened)
