"""What a student wrote, and where in the assignment it belongs, however it was rearranged."""

import hashlib
import io
import json
import re
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import Any

from nbformat import from_dict
from nbgrader.utils import compute_checksum

from course_lib.classroom.grading.intake.download import LARGEST_FILE, File, in_zip
from course_lib.classroom.grading.intake.layout import BLACKBOARD_NOTE, is_used
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.homework.catalogue import CODE_STUB, HEADING, TEXT_STUB, is_test, marks


@dataclass(eq=False)
class Cell:
    kind: str
    text: str
    saved: dict[str, Any] = field(default_factory=dict)  # the cell as it was handed in
    index: int | None = None  # of the assignment's cell that it is, or stands in for
    after: int = -1  # the assignment's cell that it is shown after, if it has no index
    is_own: bool = False  # whether the student wrote or changed it

    def section(self, paper: Paper) -> str:
        place = self.after if self.index is None else self.index
        return paper.section[place] if place >= 0 else ""


@dataclass
class Work:
    cells: list[Cell] = field(default_factory=list)
    notebook: File | None = None
    others: list[File] = field(default_factory=list)  # what was handed in with the notebook
    notes: list[str] = field(default_factory=list)
    is_unread: bool = False  # whether there is a file that only a person can judge

    def own(self, paper: Paper) -> dict[str, list[Cell]]:
        """The student's cells by exercise; those that precede all exercises are under ""."""
        found: dict[str, list[Cell]] = {}
        for cell in self.cells:
            if cell.is_own:
                found.setdefault(cell.section(paper), []).append(cell)
        return found

    def answers(self, paper: Paper) -> dict[str, str]:
        """For each exercise with more than scratch code, a digest that changes when it does."""
        digests = {}
        for section, cells in self.own(paper).items():
            text = [c.text.split() for c in cells if c.index is not None or c.kind != "code"]
            if section and text:
                digests[section] = hashlib.sha256(ascii(text).encode()).hexdigest()[:16]
        return digests


def parse(file: File) -> list[Cell]:
    """The cells of a notebook; a ValueError says what else the file is."""
    content = file.read()
    if not content.strip():
        raise ValueError("is empty")
    try:
        try:
            notebook = json.loads(content)
        except UnicodeDecodeError:
            notebook = json.loads(content.decode("cp1252"))
        return [
            Cell(str(c["cell_type"]), "".join(c["source"]).replace("\r\n", "\n"), c)
            for c in notebook["cells"]
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        is_cut = file.name.lower().endswith(".ipynb") and not content.startswith(b"%PDF")
        raise ValueError("is cut short or damaged" if is_cut else "is not a notebook") from None


def saved_marks(cell: Cell) -> dict[str, Any]:
    with suppress(LookupError, TypeError, ValueError):
        return dict(cell.saved["metadata"]["nbgrader"])
    return {}


def _functions(text: str) -> set[str]:
    return set(re.findall(r"^def ([^\W_]\w*)", text, re.MULTILINE))


def _is_same(a: str, b: str) -> bool:
    return a.split() == b.split()


def _is_untouched(cell: Cell, original: str) -> bool:
    """Its own checksum vouches for a cell of an earlier release, which has since been mended."""
    if cell.saved.get("attachments") and "attachment:" not in original:
        return False
    with suppress(AttributeError, LookupError, TypeError, ValueError):
        as_saved = from_dict({**cell.saved, "source": cell.text})
        if saved_marks(cell)["checksum"] == compute_checksum(as_saved):
            return True
    return _is_same(cell.text, original) or not cell.text.strip()


def _recognise(cell: Cell, paper: Paper, last: int, seen: set[int]) -> int | None:
    """Which cell of the assignment this is: by its metadata or, if that is lost, by its text."""
    order = [*range(last + 1, len(paper.blank)), *range(last + 1)]
    label, heading = saved_marks(cell).get("grade_id"), HEADING.match(cell.text)
    for index in order:
        known = marks(paper.blank[index]).get("grade_id")
        if known and known in (label, cell.saved.get("id")):
            return index
    if label:
        return None
    for index in order:
        blank = paper.blank[index]
        is_here = paper.section[index] == paper.section[max(last, 0)]
        if blank.cell_type != cell.kind:
            continue
        if _is_same(blank.source, cell.text) and (is_here or not marks(blank).get("solution")):
            return index
        if heading and blank.source.startswith(f"## Exercise {heading[1]}:") and index not in seen:
            return index
    for index in order:  # a check that the instructor has mended since, or the student edited
        blank = paper.blank[index]
        if is_test(blank) and cell.kind == "code" and index not in seen and len(cell.text) < 10**4:
            lines = SequenceMatcher(None, blank.source.split(), cell.text.split(), autojunk=False)
            if paper.section[index] == paper.section[max(last, 0)] and lines.ratio() > 0.8:
                return index
    return None


def _find_answers(cells: list[Cell], paper: Paper) -> None:
    """Where an answer's cell is untouched or gone, let one that the student added stand in."""
    for index, blank in enumerate(paper.blank):
        present = [cell for cell in cells if cell.index == index]
        if not marks(blank).get("solution") or any(cell.is_own for cell in present):
            continue
        added = [c for c in cells if c.index is None and c.is_own and c.kind == blank.cell_type]
        here = [c for c in added if c.section(paper) == paper.section[index]]
        if names := _functions(blank.source):
            fitting = [cell for cell in here + added if names & _functions(cell.text)]
        else:
            fitting = [] if present else here
        if fitting:
            cells[:] = [cell for cell in cells if cell not in present]
            fitting[0].index = index
            if names and blank.cell_type == "code":  # it may hold more than the stub
                cells.insert(cells.index(fitting[0]), Cell("code", blank.source))


def _added(cell: Cell) -> list[Cell]:
    """A student may hand in a whole sheet, whose other cells are not all the student's work."""
    roles, text = saved_marks(cell), cell.text.strip()
    if roles.get("locked"):
        return [cell] * (cell.kind == "code" and not roles.get("grade"))
    is_stub = roles.get("solution") and (
        text == TEXT_STUB
        or CODE_STUB.split("\n")[0] in text
        and text.endswith("NotImplementedError")
    )
    is_link = re.fullmatch(r"\[.*\]\(\.\./solutions/\S*\)", text)
    cell.is_own = bool(text or cell.saved.get("attachments")) and not is_stub and not is_link
    return [cell] * cell.is_own


def align(cells: list[Cell], paper: Paper) -> list[Cell]:
    """Set each cell's place. A ValueError says that they are not this assignment's."""
    last, seen, answered, placed = -1, set[int](), set[int](), []
    for cell in cells:
        index = _recognise(cell, paper, last, seen)
        cell.after = last = last if index is None else index
        if index is None:
            if saved_marks(cell).get("locked") and HEADING.match(cell.text):
                last = -1  # what follows is an exercise that was not assigned
            placed += _added(cell)
            continue
        seen.add(index)
        blank = paper.blank[index]
        cell.is_own = not _is_untouched(cell, blank.source)
        original = Cell(blank.cell_type, blank.source, index=index)
        if not cell.is_own:
            if index not in answered:
                placed.append(replace(original, saved=cell.saved))
        elif marks(blank).get("solution"):
            if cell.kind == blank.cell_type and index not in answered:
                placed = [other for other in placed if other.index != index]
                cell.index = index
                answered.add(index)
            placed.append(cell)
        else:  # the student's version runs too, and the instructor's check has the last word
            placed += [cell, original] if is_test(blank) else [original, cell]
    _find_answers(placed, paper)
    if not any(cell.index is not None and paper.section[cell.index] for cell in placed):
        raise ValueError("is not this assignment")
    return placed


def _unpacked(files: list[File]) -> list[File]:
    """A student may zip the work before handing it in."""
    found = []
    for file in files:
        inner = [file]
        if file.name.lower().endswith(".zip"):
            with suppress(ValueError, zipfile.BadZipFile):
                entries = in_zip(zipfile.ZipFile(io.BytesIO(file.read())))
                if sum(entry.size for entry in entries) <= 4 * LARGEST_FILE:
                    inner = [replace(f, parts=file.parts[:-1] + f.parts) for f in entries if f.open]
        found += inner
    return found


def read_attempt(files: list[File], paper: Paper) -> Work:
    """Of several notebooks, the one with the most exercises answered counts, then the latest."""
    files, best, rank, problems = _unpacked(files), Work(), (-1, 0.0), {}
    for file in files:
        try:
            work = Work(align(parse(file), paper), file)
        except ValueError as error:
            problems[file] = f"{file.name} {error}"
            continue
        if (merit := (len(work.answers(paper)), file.modified)) >= rank:
            best, rank = work, merit
    best.others = [file for file in files if file is not best.notebook]
    unread = [file for file in best.others if not problems.get(file, "").endswith("is empty")]
    if best.notebook:
        unread = [file for file in unread if file.name != BLACKBOARD_NOTE]
        text = "\n".join(cell.text for cell in best.cells if cell.kind == "code")
        unread = [f for f in unread if not is_used(f, text)]
        if unread:
            names = ", ".join(file.name for file in unread[:5])
            best.notes.append(f"{best.notebook.name} was graded, but not {names}")
    else:
        reasons = list(problems.values())
        best.notes.append("nothing to grade: " + (", ".join(reasons[:5]) or "no file"))
    best.is_unread = bool(unread)
    return best


def choose(attempts: list[list[File]], paper: Paper) -> tuple[int, Work]:
    """The latest attempt that holds any work, with notes on what the others hold beyond it."""
    later: list[Work] = []
    for number in reversed(range(len(attempts))):
        work = read_attempt(attempts[number], paper)
        if answered := work.answers(paper).keys():
            break
        later.append(work)
    else:
        work = next((w for w in later if w.is_unread), later[0])
        return len(later) - 1 - later.index(work), work
    for other in later:
        what = (other.notes or ["no answers"])[0].removeprefix("nothing to grade: ")
        work.notes.append(f"a later attempt has nothing to grade ({what}), so this one counts")
        work.is_unread |= other.is_unread
    earlier = {e for files in attempts[:number] for e in read_attempt(files, paper).answers(paper)}
    if dropped := sorted(earlier - answered):
        work.notes.append(f"only an earlier attempt answers {', '.join(dropped)}")
    return number, work
