"""start.py, the lists of dependencies, and installs outside the checkout."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import start
from tests import ROOT
from tests.classroom import script

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_environment_is_in_step():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = "python" + PROJECT["requires-python"]
    assert listed == [python, *PROJECT["dependencies"], "pip", {"pip": ["."]}]


def test_constraints_pin_every_requirement():
    text = (ROOT / "constraints.txt").read_text()
    assert "://" not in text
    pins = [Requirement(line) for line in text.splitlines()]
    for line in sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"]):
        wanted = Requirement(line)
        if wanted.name == PROJECT["name"]:  # one extra includes another
            continue
        versions = [next(iter(pin.specifier)).version for pin in pins if pin.name == wanted.name]
        assert versions and all(version in wanted.specifier for version in versions), line


def test_no_pin_is_one_known_to_lack_a_wheel_for_intel_macs():
    pins = (ROOT / "constraints.txt").read_text().split()
    assert not [pin for pin in pins if pin.startswith(("argon2-cffi-bindings==26", "turbohtml"))]


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """start.install in an empty checkout. It returns the commands that it would have run."""
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).touch()
    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(start, "STAMP", tmp_path / "stamp")

    def install(extra="", outcome=lambda: True):
        commands = []

        def succeeds(*command):
            commands.append(" ".join(command))
            return outcome() if "install" in command else True

        monkeypatch.setattr(start, "succeeds", succeeds)
        start.install(extra)
        return "\n".join(commands)

    return install


def test_install_is_skipped_until_something_changes(launcher, tmp_path):
    assert "--clear" in launcher()
    assert "-c constraints.txt" not in launcher()
    assert launcher("test").endswith(".[test]")
    assert "-c constraints.txt" not in launcher()
    (tmp_path / "constraints.txt").write_text("numpy==3")
    again = launcher()
    assert again.endswith(".[test]") and "--clear" not in again


def test_interrupted_or_failed_install_is_redone(launcher):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        launcher(outcome=interrupt)
    with pytest.raises(SystemExit, match="install failed"):
        launcher(outcome=lambda: False)
    assert "-c constraints.txt" in launcher()


@pytest.mark.parametrize(
    ("words", "extra", "is_in_root"),
    [
        (["progress"], "", True),
        (["mark", "hw1"], "instructor", False),
        (["grade", "hw1"], "instructor", False),
    ],
)
def test_commands_are_passed_on(words, extra, is_in_root, tmp_path, monkeypatch):
    seen = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(start, "install", seen.append)
    monkeypatch.setattr(start.signal, "signal", lambda *_: None)
    monkeypatch.setattr(start.subprocess, "call", lambda run, cwd, env: seen.extend([run[1:], cwd]))
    start.main(words)
    assert seen == [extra, words, ROOT if is_in_root else tmp_path]


def test_a_message_names_the_command_that_the_user_has(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(start, "install", lambda _: None)
    monkeypatch.setattr(start, "BIN", Path(script("mc-course")).parent)
    monkeypatch.setattr(start.signal, "signal", lambda *_: None)
    monkeypatch.setattr(sys, "orig_argv", ["python", "start.py"])
    monkeypatch.setattr(sys, "argv", ["start.py"])
    assert start.main(["assign", "hw1", "99"])
    assert "See them all with: python start.py list" in capfd.readouterr().err


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_installed_course_brings_its_notebooks(route, tmp_path):
    def run(*command, **options):
        subprocess.run(command, check=True, cwd=options.pop("cwd", tmp_path), **options)

    source, pip = tmp_path / "source", [sys.executable, "-m", "pip", "-q"]
    for name in ("course_lib", "notebooks", "exercises", "solutions"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if route == "wheel":
        run(*pip, "wheel", *offline, str(source))
        what = str(next(tmp_path.glob("*.whl")))
    else:
        who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init", "-q"], ["add", "."], [*who, "commit", "-qm", "course"]):
            run("git", *step, cwd=source)
        what = f"git+{source.as_uri()}"
    run(*pip, "install", *offline, "--target", "site", what)
    shutil.rmtree(source, ignore_errors=True)
    program = (
        "from course_lib.classroom import cli, server; assert 'site' in cli.material().parts;"
        "server.serve = lambda *_, **__: None; cli.main(['start'])"
    )
    run(sys.executable, "-c", program, env={**os.environ, "PYTHONPATH": str(tmp_path / "site")})
    for part in ("notebooks", "exercises"):
        names = [
            {p.name for p in d.glob(f"{part}/*.ipynb")} for d in (ROOT, tmp_path / "my-course")
        ]
        assert names[0] == names[1]
