"""Draw a lab's frames into a folder, with the list by which the page finds them."""

import hashlib
import io
import itertools
import json
import shutil
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from course_lib.labs import Lab
from course_lib.labs.machinery.controls import Control, Subset
from course_lib.labs.machinery.lab import Nonsense
from tools.book.thinning import Plan

SPEC = "spec.json"  # written last, so a folder that has it is complete


def small_png(picture: Image.Image) -> bytes:
    """With 128 colours a plot looks the same, in about a third of the bytes."""
    picture = picture.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    palette = np.reshape(picture.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) >= 252] = 255  # averaging leaves the ground slightly grey
    picture.putpalette(palette.ravel().tolist())
    file = io.BytesIO()
    picture.save(file, format="png")
    return file.getvalue()


def _settings(control: Control, stops: list[str]) -> list[Any]:
    """In the order in which frames.js counts them; subsets go by their binary digits."""
    if not isinstance(control, Subset):
        return stops
    return [
        [int(stop) for j, stop in enumerate(stops) if bits >> j & 1]
        for bits in range(2 ** len(stops))
    ]


def _choose(lab: Lab, settings: tuple[Any, ...]) -> None:
    for control, setting in zip(lab._controls.values(), settings, strict=True):
        control.choose(setting)


def _refusal(lab: Lab) -> str | None:
    """The sentence with which the lab refuses its settings, if it does. Nothing is painted."""
    try:
        lab._canvas.sketch(lambda: lab._compose(seed=1, marks=False))
    except Nonsense as reason:
        return str(reason)
    return None


def draw(lab: Lab, plan: Plan, folder: Path) -> int:
    """Return the number of frames drawn. The lab is left at its last setting."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    spec = {**lab._spec(plan.stops), "settings": lab._settings, "seeds": plan.seeds}
    controls = lab._controls
    grid = list(itertools.product(*(_settings(c, plan.stops[k]) for k, c in controls.items())))
    subsets = {i: (k, c) for i, (k, c) in enumerate(controls.items()) if isinstance(c, Subset)}

    refusals = {}
    for place, settings in enumerate(grid if subsets else []):
        _choose(lab, settings)
        if sentence := _refusal(lab):
            others = [setting for i, setting in enumerate(settings) if i not in subsets]
            refusals[place] = (sentence, *others)

    frames: list[tuple[str, str, int]] = []  # file, line of numbers, and which description
    descriptions: dict[str, int] = {}
    drawn: dict[Any, int] = {}
    index = []
    for seed, (place, settings) in itertools.product(range(1, plan.seeds + 1), enumerate(grid)):
        key = refusals.get(place, (seed, place))
        if key not in drawn:
            _choose(lab, settings)
            numbers = lab._paint(seed, marks=False)
            png = small_png(lab._canvas.picture())
            name = hashlib.sha256(png).hexdigest()[:12]  # equal pictures share a file
            (folder / f"{name}.png").write_bytes(png)
            alt = descriptions.setdefault(lab._canvas.description(), len(descriptions))
            drawn[key] = len(frames)
            frames.append((name, numbers, alt))
        index.append(drawn[key])

    for i, (name, subset) in subsets.items():
        for stop in plan.stops[name]:
            layer = lab._canvas.layer(partial(subset.mark, (int(stop),)))
            layer.save(folder / f"mark-{i}-{stop}.png")

    # A script and not JSON, which a page opened from a folder on disk may not read.
    table = {"frames": frames, "descriptions": list(descriptions), "index": index}
    script = f"document.currentScript.table = {json.dumps(table, separators=(',', ':'))};\n"
    (folder / "table.js").write_text(script, encoding="utf-8")
    (folder / SPEC).write_text(json.dumps(spec), encoding="utf-8")
    return len(frames)
