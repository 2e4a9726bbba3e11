import numpy as np
from scipy import stats

from course_lib import Estimate
from tests.answers import obvious, right


@right("08.1", not_wrapped=("x - np.floor(x)", "x"), one_number=("+ shift", "+ shift[0]"))
def shifted_points(n, z, shift):
    x = np.array([i * z / n + shift for i in range(n)])
    return x - np.floor(x)


@right(
    "08.2",
    points_pooled=(".mean(axis=1)", ".ravel()"),
    normal=(".interval()", ".interval(0.8551)", "Student"),
    shift_per_point=("(shifts, 1, ", "(shifts, n, "),
)
def lattice_interval(f, n, z, shifts, rng):
    u = np.mod(np.arange(n)[:, None] * z / n + rng.uniform(size=(shifts, 1, len(z))), 1)
    return Estimate.from_samples(f(np.vstack(u)).reshape(shifts, n).mean(axis=1)).interval()


@right(
    "08.3", no_fold=("2 * np.minimum(u, 1 - u)", "u"), half_a_fold=("2 * np.minimum", "np.minimum")
)
def folded_replications(f, size, z, n, rng):
    means = []
    for shift in rng.random((n, len(z))):
        u = (shift + np.arange(size)[:, None] * z / size) % 1
        means.append(f(2 * np.minimum(u, 1 - u)).mean())
    return means


@right(
    "08.5", step_variance=("(4 * gaps)", "(2 * gaps)"), no_root=("np.sqrt(4 * gaps)", "(4 * gaps)")
)
def bridge_paths(z):
    path = np.c_[0 * z[:, 0], z[:, 0]]
    while (gaps := path.shape[1] - 1) < z.shape[1]:
        middles = (path[:, :-1] + path[:, 1:]) / 2 + z[:, gaps : 2 * gaps] / np.sqrt(4 * gaps)
        path = np.insert(path, range(1, gaps + 1), middles, axis=1)
    return path[:, 1:]


@right(
    "08.6",
    random=("stats.qmc.Sobol(d, rng=rng).random(size)", "rng.random((size, d))", "random points"),
    smallest=("np.max", "np.min", "1 minus"),
)
def largest_uniform(d, size, n, rng):
    return [np.mean(np.max(stats.qmc.Sobol(d, rng=rng).random(size), 1)) for _ in range(n)]


@right(
    "08.7",
    untruncated=("u[:, j] * e", "u[:, j]", "subject to"),
    last_only=("weight *= e", "weight = e", "product"),
)
def genz(u, cov, limits):
    a, weight, zs = np.linalg.cholesky(cov), np.ones(len(u)), []
    for j, limit in enumerate(limits):
        e = stats.norm.cdf(limit, sum(a[j, k] * zs[k] for k in range(j)), a[j, j])
        zs.append(stats.norm.ppf(u[:, j] * e))
        weight *= e
    return weight


@right(
    "08.7",
    normal=("stats.t(copies - 1)", "stats.norm()", "Student"),
    pooled=("np.mean(values, axis=1)", "np.ravel(values)", "replications"),
)
def sobol_interval(f, d, size, copies, rng):
    values = [f(stats.qmc.Sobol(d, rng=child).random(size)) for child in rng.spawn(copies)]
    x = np.mean(values, axis=1)
    return x.mean() + stats.sem(x) * np.array(stats.t(copies - 1).interval(0.95))


@right(
    "08.7",
    loosest_first=("np.argmin", "np.argmax", "target"),
    limits_left=("limits[order]", "limits", "reorder"),
)
def box_integrand(u, cov, limits):
    """Each next variable is the tightest, given the earlier ones at their limits."""
    order, rest, given, room = [], list(range(len(limits))), cov, limits
    while rest:
        j = rest.pop(np.argmin(room[rest] / np.sqrt(given[rest, rest])))
        room = room - given[j] / given[j, j] * min(room[j], 0)
        order, given = [*order, j], given - np.outer(given[j], given[j]) / given[j, j]
    return genz(u, cov[order][:, order], limits[order])


@obvious("08.7", "box_integrand")
def principal_components(u, cov, limits):
    values, vectors = np.linalg.eigh(cov)
    return (stats.norm.ppf(u) @ (vectors * np.sqrt(values))[:, ::-1].T <= limits).all(axis=1)
