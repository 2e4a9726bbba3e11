"""What a student's code can reach, tried on this test's own files and loopback server."""

import socket

import pytest

from course_lib.classroom.grading.running import confinement
from tests.classroom import Class, add

TRY = (
    "try:\n    {}\n    print('{name}: done')\nexcept PermissionError:\n    print('{name}: refused')"
)


@pytest.mark.skipif(bool(confinement.warning()), reason="needs Landlock with its network rules")
def test_a_students_code_keeps_to_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)  # as when the class lies inside a checkout
    course = Class(tmp_path / "course")
    course.grade({"other.ipynb": course.notebook()})
    (downloads := tmp_path / "downloads").mkdir()
    (downloads / "third.pdf").write_text("%PDF")
    folder = repr(str(course.folder))
    with socket.create_server(("127.0.0.1", 0)) as server:
        refused = {
            "gradebook": f"open({folder} + '/gradebook.db', 'rb')",
            "source": f"open({folder} + '/source/hw1/hw1.ipynb')",
            "attempts": f"open({folder} + '/attempts/hw1/other/1/other.ipynb')",
            "download": f"open({str(downloads / 'third.pdf')!r})",
            "neighbours": "import os; os.listdir('..')",
            "table": f"open({str(course.path)!r}, 'a')",
            "outside": f"open({str(tmp_path / 'new.txt')!r}, 'w')",
            "network": f"import socket; socket.create_connection({server.getsockname()})",
        }
        allowed = {
            "scratch": "np.save('mine.npy', [1]); np.load('mine.npy')",
            "temporary": "import tempfile; tempfile.NamedTemporaryFile().close()",
            "import": "import wave, course_lib.qmc; plt.figure().savefig('mine.pdf')",
        }
        cells = [add(TRY.format(code, name=name)) for name, code in (refused | allowed).items()]
        cells.append(add(f"!touch '{tmp_path}/shell.txt'"))
        (downloads / "a.ipynb").write_text(course.notebook(*cells))
        assert "Landlock" not in course.run("grade", "hw1", downloads)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    for name in refused | allowed:
        assert f">{name}: {'refused' if name in refused else 'done'}" in course.page("a")
    assert course.rows()["a"]["total"] == "6" and not list(tmp_path.glob("*.txt"))


def test_without_landlock_grading_says_so_and_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(confinement, "_version", lambda: 0)
    course = Class(tmp_path / "course")
    said = course.grade({"a.ipynb": course.notebook(), "b.ipynb": course.notebook()})
    assert said.count("Landlock is not available") == 1 and course.rows()["b"]["total"] == "6"
