"""The labs of chapter 15. Calls come at 2 a minute, and last 3 minutes on average."""

import heapq
from functools import lru_cache

import numpy as np
from scipy import linalg

from course_lib import style
from course_lib._arguments import Array
from course_lib.labs.machinery.canvas import Canvas
from course_lib.labs.machinery.controls import slider
from course_lib.labs.machinery.drawing import area, curves, marked_curve, uniforms
from course_lib.labs.machinery.lab import Lab


@lru_cache(maxsize=256)
def _calls(count: int, agents: int, patience: float, seed: int) -> Array:
    """Each caller's arrival, deadline, answer and departure. One who hangs up is never answered."""
    gaps, lengths, limits = -np.log(uniforms(seed, 3, count)) * [[1 / 2], [3], [patience]]
    free, rows = [0.0] * agents, []
    for arrival, length, limit in np.transpose([gaps.cumsum(), lengths, limits]).tolist():
        answer, deadline = max(arrival, free[0]), arrival + limit
        if answer <= deadline:
            heapq.heapreplace(free, answer + length)
            rows.append((arrival, deadline, answer, answer + length))
        else:
            rows.append((arrival, deadline, np.inf, deadline))
    return np.transpose(rows)


def _present(arrivals: Array, departures: Array, times: Array) -> Array:
    return np.searchsorted(arrivals, times, "right") - np.searchsorted(
        np.sort(departures), times, "right"
    )


def event_list() -> Lab:
    """A small call centre, one event at a time, beside the events that are still to come."""
    bare = {"xticks": [], "yticks": [], "frame_on": False, "xlim": (0, 1), "ylim": (9.5, -0.8)}
    canvas = Canvas(
        {"xlabel": "minutes", "ylabel": "callers present", "xlim": (0, 16), "ylim": (0, 12)},
        {**bare, "title": "the event list"},
        widths=(1.8, 1),
    )
    path, table = canvas.axes
    path.axhline(3, color=style.FAINT, linewidth=1, label="3 agents")

    def draw(step: int, seed: int) -> str:
        arrivals, deadlines, answers, departures = _calls(60, 3, 2, seed)
        events = []  # when it happens, when it was put on the list, and what it is
        for k in range(60):
            events.append((arrivals[k], arrivals[k - 1] if k else 0, f"caller {k + 1} rings"))
            if answers[k] > arrivals[k]:
                stale = "'s limit passes" if answers[k] < np.inf else " hangs up"
                events.append((deadlines[k], arrivals[k], f"caller {k + 1}{stale}"))
            if answers[k] < np.inf:
                events.append((departures[k], answers[k], f"call {k + 1} ends"))
        now, _, what = sorted(events)[step - 1]
        pending = [event for event in sorted(events)[step:] if event[1] <= now]
        for row, (time, _, name) in enumerate(pending[:10]):
            shown = name.replace(" hangs up", "'s limit passes")  # the list cannot know which
            table.text(0, row, f"{time:5.2f}  {shown}", size=9, family="monospace")
        times = np.sort(np.r_[0, arrivals, departures].clip(max=now))
        present = _present(arrivals, departures, times)
        path.step(times, present, where="post", color=style.METHOD, label="the state so far")
        coming = [min(event[0], 15.9) for event in pending]
        path.plot(coming, [0.3] * len(coming), "^", ms=7, color=style.OTHER, label="on the list")
        return f"The clock jumps to {now:.2f}: {what}. Present: {present[-1]}."

    return Lab("the event list", canvas, draw, step=slider("events so far", range(1, 51), 10))


def staffing() -> Lab:
    """The share of callers answered within half a minute, against the number of agents."""
    canvas = Canvas(
        {"xlabel": "agents", "ylabel": "share of callers", "xlim": (3.7, 10.3), "ylim": (0, 1.02)},
    )
    (ax,) = canvas.axes
    ax.axhline(0.8, color=style.EXACT, linewidth=1, linestyle="--", label="the aim")

    def draw(agents: int, patience: float, seed: int) -> str:
        staff, shares = np.arange(4, 11), []
        for count in staff.tolist():
            arrivals, _, answers, _ = _calls(2500, count, patience, seed)
            shares.append([np.mean(answers - arrivals <= 0.5), np.mean(answers == np.inf)])
        looks = [(style.METHOD, "answered in time"), (style.WRONG, "hang up")]
        for y, (colour, label) in zip(np.transpose(shares), looks, strict=True):
            marked_curve(ax, staff, y, (agents, y[agents - 4]), color=colour, label=label)
        in_time, lost = shares[agents - 4]
        return f"Of 2,500 callers, {in_time:.0%} are answered in time, and {lost:.0%} hang up."

    return Lab(
        "staffing against service",
        canvas,
        draw,
        agents=slider("agents", range(4, 11), 7),
        patience=slider("mean patience", [0.25, 1, 4, 15, 60], 4),
    )


def warm_up() -> Lab:
    """The mean number present from an empty start, and the bias of an average that includes it."""
    canvas = Canvas(
        {"xlabel": "minutes", "ylabel": "callers present", "xlim": (0, 240), "ylim": (0, 30)}
    )
    (ax,) = canvas.axes
    k, minutes = np.arange(90), np.arange(241)

    @lru_cache
    def exact(agents: int, patience: float) -> tuple[Array, float]:
        leaving = np.minimum(k, agents) / 3 + np.maximum(k - agents, 0) / patience
        rates = np.diag(np.full(89, 2.0), 1) + np.diag(leaving[1:], -1)
        minute, laws = linalg.expm(rates - np.diag(rates.sum(axis=1))), [np.eye(90)[0]]
        for _ in range(240):
            laws.append(laws[-1] @ minute)
        settled = np.cumprod(np.append(1, 2 / leaving[1:]))
        return np.array(laws) @ k, settled @ k / settled.sum()

    def draw(dropped: int, agents: int, patience: float, seed: int) -> str:
        means, settled = exact(agents, patience)
        days = (_calls(600, agents, patience, 3 * seed + day) for day in range(3))
        paths = [(minutes, _present(day[0], day[3], minutes)) for day in days]
        area(ax, [0, dropped], 0, 30, color=style.FAINT, alpha=0.3, label="thrown away")
        curves(ax, paths, color=style.CRUDE, linewidth=0.6, label="three days")
        ax.plot(minutes, means, color=style.METHOD, linewidth=2.5, label="mean of all days")
        ax.axhline(settled, color=style.EXACT, linewidth=1, label="steady state")
        bias = np.trapezoid(means[dropped:]) / (240 - dropped) / settled - 1
        return (
            f"The steady state has {settled:.1f} present. The average kept is {-bias:z.1%} too low."
        )

    return Lab(
        "the warm-up",
        canvas,
        draw,
        dropped=slider("minutes thrown away", [0, 5, 10, 15, 30, 60, 120], 5),
        agents=slider("agents", [5, 6, 7, 8], 7),
        patience=slider("mean patience", [1, 4, 15, 60], 4),
    )
