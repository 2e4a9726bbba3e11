import signal
import time

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from scipy import stats

from course_lib import check
from course_lib.check import running
from tests.answers import run


def untouched(n, rng):
    raise NotImplementedError


def raises(n, rng):
    return rng.random(n)[n]


def helper():
    return typo  # noqa: F821


def through_a_helper(n, rng):
    return stats.norm.expect(lambda x: helper())


def begun(n, rng):
    rng.random(n)
    raise NotImplementedError


def endless(n, rng):
    while True:
        try:  # noqa: SIM105
            sum(range(1000))
        except Exception:
            pass


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (untouched, "not attempted yet"),
        (raises, r"raised IndexError(.|\n)*at the line: return rng.random\(n\)\[n\]"),
        (lambda n, rng: None, "`return` missing"),
        (lambda n, rng: rng.random(n).mean(), r"a single number, but .* shape \(1000,\)"),
        (lambda n, rng: rng.random((n, 2)), r"returned shape \(1000, 2\).* An axis is left"),
        (lambda n, rng: rng.random(n - 1), "off by one"),
        (through_a_helper, r"NameError(.|\n)*in helper, at the line: return typo"),
        (begun, "`raise NotImplementedError` is left"),
        (lambda n, rng: "0.5", "returned a str"),
        (lambda n, rng: np.log(rng.random(n) - 0.5), "NaN or infinity"),
        (lambda n, rng: np.random.default_rng(1).random(n), "ignores `rng`"),
        (lambda n, rng: (rng.random(n) + stats.uniform.rvs(size=n)) / 2, "ignores `rng`"),
        (lambda n, rng: rng.random(n) / 2, r"0\.[45]\d* times that.*One tail"),
        (lambda n, rng: 0 * rng.random(n), "every value is 0"),
        (lambda n, rng: rng.normal(0.5, 3, n), "keeps it under 0.1"),
        (lambda n, rng: 0.5 + 0 * rng.random(n), "variance is only"),
    ],
)
def test_each_fault_has_its_message_and_no_stack_trace(function, message):
    with pytest.raises(check.CheckFailed, match=message) as failure:
        check.answer(function, n=1000).has_mean(
            0.5, max_variance=0.1, min_variance=0.01, mistakes={"One tail?": 0.25}
        )
    shown = "\n".join(failure.value._render_traceback_())
    assert shown.split() == str(failure.value).split()  # no word is broken
    assert max(map(len, shown.splitlines())) <= 96


def test_an_endless_loop_is_stopped(monkeypatch):
    monkeypatch.setattr(running, "SECONDS", 0.2)
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)  # as under nohup
    try:
        with pytest.raises(
            check.CheckFailed, match="too slow(.|\n)*inside a loop(.|\n)*in endless"
        ):
            check.answer(endless, n=10).has_mean(0, max_variance=1)
    finally:
        signal.signal(signal.SIGINT, before)


def test_the_time_is_the_processors_and_a_cell_shares_it(monkeypatch, capsys):
    def busy(seconds):
        end = time.process_time() + seconds
        while time.process_time() < end:
            pass
        return 1

    monkeypatch.setattr(running, "SECONDS", 0.5)
    check.answer(lambda: time.sleep(0.8) or 1).equals(1)

    def checks():
        for _ in range(20):
            check.answer(busy, seconds=0.2).equals(1)

    with pytest.raises(check.CheckFailed, match="too slow"):
        check.cell(checks)
    assert capsys.readouterr().out.count("✓ busy") >= 2


def test_printing_does_not_bury_the_verdict(capsys):
    def chatty(n, rng):
        return [print(k) or rng.random() for k in range(n)]

    check.answer(chatty, n=40_000).follows(stats.uniform.cdf)
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("✓") and lines[2:4] == ["  0", "  1"] and len(lines) <= 12


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda scale, n, rng: rng.exponential(1 / scale, n), "a rate and a scale"),
        (lambda scale, n, rng: rng.exponential(scale**0.5, n), "variance stands for an sd"),
        (lambda scale, n, rng: 1 + rng.exponential(scale, n), "too large by exactly one"),
        (lambda scale, n, rng: np.sort(rng.exponential(scale, n)), "not independent"),
    ],
)
def test_common_causes_need_no_list_of_mistakes(draw, message):
    with pytest.raises(check.CheckFailed, match=message):
        check.answer(draw, scale=2.5, n=5000).follows(stats.expon(scale=2.5).cdf)


def test_no_cause_is_named_when_none_fits():
    with pytest.raises(check.CheckFailed) as failure:
        check.answer(lambda a, n, rng: 0.83 * a * rng.random(n), a=3.7, n=20_000).has_mean(
            3.7 / 2, variance=3.7**2 / 12, mistakes={"Some other mistake.": 1.2}
        )
    assert failure.value.cause == ""


def test_a_scipy_call_for_each_draw_is_fast_enough():
    """The slowest way in which beginners write the two checks that draw the most."""
    by_density = """def tail_interval(a, theta, n, rng):
    draws = (rng.normal(theta) for _ in range(n))
    x = [stats.norm.pdf(y) / stats.norm.pdf(y, theta) if y > a else 0 for y in draws]
    return stats.norm.interval(0.95, np.mean(x), stats.sem(x))"""
    by_rvs = """def gamma_ruin(shape, scale, rate, premium, theta, u, n, rng):
    losses = np.zeros(n)
    for i in range(n):
        while losses[i] <= u:
            losses[i] += stats.gamma.rvs(shape, scale=1 / (1 / scale - theta), random_state=rng)
            losses[i] -= stats.expon.rvs(scale=1 / (rate / premium + theta), random_state=rng)
    return np.exp(-theta * losses)"""
    assert "✓" in run("04.2 tail_interval", (by_density, {}), hidden=False)
    assert "✓" in run("05.4 gamma_ruin", (by_rvs, {}), hidden=False)


def test_spawned_generators_count_as_using_rng(capsys):
    check.answer(lambda n, rng: rng.spawn(1)[0].random(n), n=1000).follows(stats.uniform.cdf)
    assert "✓" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("bias", "half", "message"), [(0, 1, "too narrow"), (2, 1.96, "biased"), (0, 9, "wide")]
)
def test_intervals_that_do_not_cover(bias, half, message):
    def interval(rng):
        return rng.normal(bias) + np.array([-half, half])

    with pytest.raises(check.CheckFailed, match=message):
        check.answer(interval).covers(0, max_width=5)


def test_large_integers_are_compared_exactly():
    with pytest.raises(check.CheckFailed):
        check.answer(lambda: 2**63 + 1).equals(2**63)


def test_an_answer_may_change_its_arguments():
    x = np.array([2.0, 1.0])
    check.answer(lambda x: x.sort() or x, x=x).equals([1.0, 2.0])
    assert list(x) == [2, 1]


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("return rng.random((n, k)).min(axis=1) * top", "Look at which function is called"),
        ("return rng.random((n, k)).max(axis=1) / top", "Look at an operator"),
        ("return rng.random((n, k)).max(axis=1)", "Read it closely"),
        ("return rng.normal(3.4, 0.8, n) ** 3", None),
    ],
)
def test_a_notebook_points_to_the_line_of_a_slip(line, told):
    shell = InteractiveShell.instance()
    try:
        shell.run_cell(f"def largest(k, top, n, rng):\n    {line}", store_history=True)
        result = shell.run_cell(
            "import course_lib.check\n@course_lib.check.cell\ndef _():\n"
            "    check.answer(largest, k=3, top=5, n=4000).has_mean(15 / 4, variance=15 / 16)\n"
            "    check.answer(largest, k=2, top=6, n=4000).has_mean(4, variance=2)"
        )
    finally:
        InteractiveShell.clear_instance()
    message = str(result.error_in_exec)
    assert message.endswith(f"{told}:\n    {line}") if told else "small change" not in message


def test_scipys_points_count_as_draws():
    def cubes(size):
        def average(n, rng):
            return [
                stats.qmc.LatinHypercube(2, rng=rng).random(size).prod(1).mean() for _ in range(n)
            ]

        return check.answer(average, n=200)

    terms = {"target": 0.2, "crude": 0.28, "worked": 0.11, "floor": 0.005, "draws": 20}
    cubes(10).meets(0.25, **terms)
    with pytest.raises(check.CheckFailed, match="takes 80 random numbers"):
        cubes(40).meets(0.25, **terms)


def test_a_sheet_refuses_noise_between_the_bounds_on_a_variance():
    with pytest.raises(check.CheckFailed, match="not a simulation"):

        @check.cell
        def _():
            noisy = check.answer(lambda n, rng: rng.normal(2, 1, n), n=500)
            noisy.has_mean(2, min_variance=0.5, max_variance=2)
