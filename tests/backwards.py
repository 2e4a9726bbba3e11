"""After nbval's pass through a chapter, its cells run again in the same kernel, last cell first."""

from collections import defaultdict

from nbformat import v4
from nbval.plugin import IPyNbCell

BACKWARDS = """
def _backwards(cells):
    import contextlib, tempfile, warnings
    import matplotlib.pyplot as plt

    plt.show = lambda: plt.close("all")
    warnings.simplefilter("error", UserWarning)
    with tempfile.TemporaryDirectory() as elsewhere, contextlib.chdir(elsewhere):
        for number, cell in reversed(list(enumerate(cells))):
            exec(compile(cell, f"code cell {number}", "exec"), globals())
"""


def add_to(items):
    """Put one more item after the last cell of each chapter."""
    last = {item.parent: item for item in items if isinstance(item, IPyNbCell)}
    for notebook, item in last.items():
        if notebook.path.parent.name == "notebooks":
            cells = [cell.source for cell in notebook.nb.cells if cell.cell_type == "code"]
            again = IPyNbCell.from_parent(
                notebook,
                name="Backwards, in another folder",
                cell_num=len(cells),
                cell=v4.new_code_cell(f"{BACKWARDS}\n_backwards({cells!r})"),
                options=defaultdict(bool),  # an error fails; the new digits are not compared
            )
            items.insert(items.index(item) + 1, again)
