import numpy as np
import pytest
from scipy import integrate, stats

from course_lib import Estimate, crude
from course_lib.generators import MRG32k3a
from course_lib.models import ActivityNetwork, AsianCall, Queue, black_scholes_call, example_network


def test_asian_call_reproduces_ssj():
    x = AsianCall().payoff(MRG32k3a().substreams(100_000, 12))
    assert x.mean() == pytest.approx(13.118921060221304, rel=1e-12)
    assert (round(x.var(ddof=1), 3), round(x.max(), 3)) == (515.128, 386.378)


def test_black_scholes_against_quadrature_and_simulation():
    price = stats.lognorm(0.3 * np.sqrt(2), scale=40 * np.exp((0.02 - 0.045) * 2))
    exact = np.exp(-0.04) * integrate.quad(price.sf, 45, np.inf)[0]
    assert black_scholes_call(40, 45, 0.02, 0.3, 2) == pytest.approx(exact)
    call = AsianCall(40, 45, 0.02, 0.3, 2, dim=1)
    assert crude.integrate(call.payoff, 1, 200_000, rng=1).agrees_with(exact)


def test_example_network():
    network = example_network()
    means = [[law.mean() for law in network.laws]]
    assert network.longest_path(means) == pytest.approx(13 + 5.2 + 10.3 + 3.2 + 16.5)
    assert np.flatnonzero(network.critical_arcs(means)).tolist() == [0, 3, 6, 11, 12]
    assert crude.integrate(network.completion_time, 13, 200_000, rng=1).agrees_with(64.0085)


def test_network_with_named_nodes_in_any_order():
    laws = [stats.uniform(2, 1e-9), stats.expon(scale=1 / 2), stats.expon(scale=1 / 3)]
    network = ActivityNetwork([("b", "c"), ("a", "b"), ("a", "b")], laws)
    estimate = crude.integrate(network.completion_time, 3, 100_000, rng=1)
    assert estimate.agrees_with(2 + 1 / 2 + 1 / 3 - 1 / 5)


def test_a_project_that_ends_on_its_deadline_is_not_late():
    network = ActivityNetwork([(0, 1), (1, 2)], [0.1, [0.2, 0.2, 0.2, 0.5]])
    assert network.conditional_tail([[0.5]], 0.3, cut=[1]) == pytest.approx(1 / 4)


def test_queue_settles_to_pollaczek_and_khinchine():
    queue = Queue(stats.expon(scale=2), stats.uniform(0, 2))
    waits = queue.waiting_times(np.random.default_rng(1).random((20_000, 200)))
    assert Estimate.from_samples(waits[:, -1]).agrees_with(0.5 * (4 / 3) / (2 * (1 - 0.5)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ActivityNetwork([(0, 1), (1, 0)], [stats.expon()] * 2), "cycle"),
        (lambda: ActivityNetwork([(0, 2), (1, 2)], [stats.expon()] * 2), "one source"),
        (lambda: example_network().completion_time(np.zeros((3, 12))), "u must have shape"),
        (lambda: AsianCall(volatility=-1), "volatility must"),
        (lambda: Queue(stats.norm(), stats.expon()), "interarrival must"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
