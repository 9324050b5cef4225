"""Tables that can be pasted into the documentation."""


def markdown_table(frame):
    """Return a frame's columns as a Markdown table."""
    rows = [frame.columns, *frame.itertuples(index=False)]
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * frame.shape[1] + "|", *lines[1:]])
