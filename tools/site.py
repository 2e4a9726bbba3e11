"""Build the course as a website, from the saved notebooks."""

import argparse
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parents[1]
SOLUTIONS = "\n```{toctree}\n:caption: Solutions\n:hidden:\n:glob:\n\nsolutions/*\n```\n"


def _copy_notebook(path: Path, target: Path, solutions: bool) -> None:
    """A lab's settings and numbers go under its picture, since the page has no controls."""
    notebook = nbformat.read(path, as_version=4)
    for cell in [cell for cell in notebook.cells if "link" in cell.metadata.get("tags", [])]:
        cell.source = re.sub(r"#.*\)", ")", cell.source) if solutions else ""
    for cell in notebook.cells:
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            cell.metadata.tags = ["hide-input"]
        for output in list(cell.get("outputs", [])):
            if (text := output.get("data", {}).get("text/plain", "")).startswith("Lab: "):
                caption = {"text/markdown": "*" + text.replace("*", r"\*").replace("\n", ".*\n\n")}
                cell.outputs.append(nbformat.v4.new_output("display_data", caption))
    nbformat.write(notebook, target)


def build(target: Path, solutions: bool = False) -> int:
    """Return Sphinx's exit status. A warning is an error."""
    with tempfile.TemporaryDirectory() as scratch:
        source = shutil.copytree(ROOT / "docs" / "book", Path(scratch) / "source")
        shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("book"))
        for folder in ["notebooks", "exercises", *["solutions"] * solutions]:
            (source / folder).mkdir()
            for path in (ROOT / folder).glob("*.ipynb"):
                _copy_notebook(path, source / folder / path.name, solutions)
        with (source / "index.md").open("a", encoding="utf-8") as index:
            index.write(SOLUTIONS * solutions)
        built = Path(scratch) / "html"
        status = build_main(
            ["-W", "--keep-going", "-q", "-d", f"{scratch}/cache", str(source), str(built)]
        )
        if status == 0:
            shutil.rmtree(target, ignore_errors=True)  # or solutions from an earlier build stay
            shutil.copytree(built, target)
        return status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python start.py site", description=__doc__)
    parser.add_argument("--solutions", action="store_true", help="include the worked answers")
    if build(ROOT / "site", parser.parse_args().solutions):
        sys.exit("The site was not built: see the warnings above.")
    print(f"Open {ROOT / 'site' / 'index.html'}")
