"""Print lines that hold names and notes from students' files."""


def say(*lines: str) -> None:
    """Without the characters that a terminal would obey."""
    for line in lines:
        print("".join(c if c.isprintable() or c == "\n" else "?" for c in line), flush=True)
