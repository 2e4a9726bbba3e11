"""Who sent a file, and the ways in which one name is written."""

import re
import unicodedata
from typing import NamedTuple

from course_lib.classroom.files import legal_name


class Sender(NamedTuple):
    """`id` is the system's own. A file that was named by a person has neither system nor id."""

    name: str
    system: str = ""
    id: str = ""

    @property
    def with_id(self) -> str:
        return f"{self.name}_{self.id}" if self.id not in ("", self.name) else self.name

    @property
    def row(self) -> str:
        """The name of this sender's row, unless a namesake has it."""
        return legal_name(self.with_id if self.system == "Canvas" else self.name)


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(
        str.maketrans("łøđı", "lodi")
    )
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def squashed(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(_words(name))


def spellings(name: str) -> set[str]:
    """The name squashed, with its family name first or last."""
    words = _words(name)
    return {"".join(words[k:] + words[:k]) for k in range(len(words))}
