"""Tables for the manual, and the places that its pages keep for them."""

import re
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parents[1] / "docs"
TIMINGS = Path(__file__).with_name("timings")


def markdown_table(frame):
    """Return a frame's columns as a Markdown table."""
    rows = [frame.columns, *frame.itertuples(index=False)]
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * frame.shape[1] + "|", *lines[1:]])


def with_tables(text, name, frames):
    """Put each frame in place of the table under the next ``<!-- table: name -->``."""
    marker = f"<!-- table: {name} -->\n"
    tables = [markdown_table(frame) for frame in frames]
    if text.count(marker) != len(tables):
        raise ValueError(f"The page must have {len(tables)} places for {name}.")
    return re.sub(
        rf"{marker}(?:\n(?:\|.*\n)+)?", lambda _: f"{marker}\n{tables.pop(0)}\n", text
    )


def publish(page, name, frames):
    """Print tables, and write them into a page of the manual."""
    frames, path = list(frames), DOCS / page
    print(
        f"## {name}", *map(markdown_table, frames), sep="\n\n", end="\n\n", flush=True
    )
    path.write_text(with_tables(path.read_text("utf-8"), name, frames), "utf-8")


def stored_timings(name):
    """Return the tables of one section of docs/speed.md, as they were stored."""
    files = sorted(TIMINGS.glob(f"{name}-*.csv"))
    return [pd.read_csv(file, dtype=str, keep_default_na=False) for file in files]


def store_timings(name, frames):
    """Store a section's tables, and publish them from there."""
    for number, frame in enumerate(frames, start=1):
        frame.to_csv(TIMINGS / f"{name}-{number}.csv", index=False)
    publish("speed.md", name, stored_timings(name))
