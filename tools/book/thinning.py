"""Choose the stops and seeds that the book offers of a lab. It draws every combination of them."""

import math
import re
from dataclasses import dataclass

from course_lib.labs import Lab
from course_lib.labs.machinery.controls import Control

FRAMES = 600  # the aim for one lab; the stops that must be kept can exceed it
_WORDS = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen twenty"
)
WORDS = {word: i for i, word in enumerate(_WORDS.split())}
WORDS |= {"thirty": 30, "forty": 40, "fifty": 50, "hour": 60, "hundred": 100, "thousand": 1000}


@dataclass(frozen=True)
class Plan:
    stops: dict[str, list[str]]  # for a subset, the numbers that can be ticked
    seeds: int


def named_numbers(text: str) -> list[float]:
    """Whatever could be a setting, in digits or words, or as a fraction, power or percentage."""
    text = re.sub(r"(?<=\d)(,|\{,\})(?=\d{3})", "", text.lower())
    found = {float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)}
    found |= {float(number) / 100 for number in re.findall(r"([\d.]*\d)\\?%", text)}
    found |= {int(a) / int(b) for a, b in re.findall(r"(\d+)/([1-9]\d*)", text)}
    found |= {10.0 ** int(power) for power in re.findall(r"10\^\{?(-?\d\d?)", text)}
    found |= {WORDS[word] for word in re.findall(r"[a-z]+", text) if word in WORDS}
    return sorted(found)


def _required(control: Control, named: list[float]) -> set[int]:
    """The places of the default, the ends, and the stops that the author or the text asks for."""
    places = {0, len(control.options) - 1}
    for i, (text, value) in enumerate(control.options.items()):
        is_named = any(math.isclose(abs(value), number, rel_tol=1e-3) for number in named)
        if is_named or text == control.setting or text in control.keep:
            places.add(i)
    return places


def _spread(places: set[int], count: int) -> list[int]:
    """Add places up to this count, each to the gap whose steps are widest, and space them out."""
    ends = sorted(places)
    pieces = dict.fromkeys(zip(ends, ends[1:], strict=False), 1)
    for _ in range(count - len(ends)):
        pieces[max(pieces, key=lambda gap: (gap[1] - gap[0]) / pieces[gap])] += 1
    inner = [a + (b - a) * k // n for (a, b), n in pieces.items() for k in range(n)]
    return [*inner, ends[-1]]


def plan(lab: Lab, text: str) -> Plan:
    """Menus and subsets stay whole. Long sliders lose stops, and each keeps a like share."""
    stops = {name: list(control.options) for name, control in lab._controls.items()}
    sliders = {name: c for name, c in lab._controls.items() if c.kind == "slider"}
    required = {name: _required(c, named_numbers(text)) for name, c in sliders.items()}
    counts = {name: len(texts) for name, texts in stops.items()}
    seeds = 1 if not lab._seeded else 6 if 12 * math.prod(counts.values()) <= FRAMES else 3
    fits = seeds * math.prod(counts.values()) <= 1.25 * FRAMES  # not worth a gap in a slider
    while not fits and seeds * math.prod(counts.values()) > FRAMES:
        spare = [name for name in sliders if counts[name] > max(len(required[name]), 4)]
        if not spare:
            break
        counts[max(spare, key=lambda name: counts[name] / len(stops[name]))] -= 1
    for name in sliders:
        stops[name] = [stops[name][i] for i in _spread(required[name], counts[name])]
    return Plan(stops, seeds)


def draft(lab: Lab) -> Plan:
    """Few frames: the default, and one more stop of the first control."""
    stops: dict[str, list[str]] = {}
    for name, control in lab._controls.items():
        texts = list(control.options)
        kept = set(map(str, control.setting)) if control.kind == "subset" else {control.setting}
        if not stops:
            kept |= set([text for text in texts if text not in kept][-1:])
        stops[name] = [text for text in texts if text in kept]
    return Plan(stops, 2 if lab._seeded else 1)
