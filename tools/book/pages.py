"""Turn the saved notebooks into the sources of the book's pages."""

import base64
import html
import io
import json
import re
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from PIL import Image

from tools.book.calls import saved_output
from tools.book.frames import SPEC, small_png


def _smaller(output: NotebookNode) -> bytes:
    return small_png(Image.open(io.BytesIO(base64.b64decode(output.data["image/png"]))))


def lab_html(cell: NotebookNode, folder: Path, up: str) -> str:
    """The saved picture and numbers, which frames.js replaces by the moving lab in `folder`."""
    output = saved_output(cell)
    assert output
    (folder / "saved.png").write_bytes(_smaller(output))
    heading, _, numbers = html.escape(output.data["text/plain"]).partition("\n")
    alt = html.escape(cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "")) or heading
    spec, address = html.escape((folder / SPEC).read_text("utf-8")), f"{up}labs/{folder.name}/"
    return (
        f'<div class="lab" data-frames="{address}" data-spec="{spec}"><p>{heading}</p>'
        f'<img src="{address}saved.png" alt="{alt}" loading="lazy">'
        f'<p class="lab-numbers">{numbers}</p></div>'
    )


def write_page(path: Path, source: Path, frames: dict[int, Path], solutions: bool) -> None:
    """Write a notebook's page and its download. `frames` has a folder for each lab's cell."""
    notebook, name = nbformat.read(path, as_version=4), f"{path.parent.name}/{path.name}"
    for i, cell in enumerate(notebook.cells):
        if "link" in cell.metadata.get("tags", []):
            cell.source = re.sub(r"#.*\)", ")", cell.source) if solutions else ""
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            cell.metadata.tags = ["hide-input"]
        for output in cell.get("outputs", []):
            if i in frames and output == saved_output(cell):
                output.data = {"text/html": lab_html(cell, frames[i], "../")}
            elif "image/png" in output.get("data", {}):
                output.data["image/png"] = base64.b64encode(_smaller(output)).decode()
    title, _, rest = notebook.cells[0].source.partition("\n")
    link = f'<a href="../downloads/{name}" download>Download this notebook</a>'
    notebook.cells[0].source = f'{title}\n\n<p class="download">{link}</p>\n\n{rest}'
    page, download = source / name, source / "_extra" / "downloads" / name
    for file in (page, download):
        file.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, page)
    shutil.copyfile(path, download)
    twin = f"document.currentScript.notebook = {json.dumps(path.read_bytes().decode())};\n"
    download.with_suffix(".ipynb.js").write_text(twin, encoding="utf-8")  # see download.js
