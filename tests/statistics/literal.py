"""Every statistic as its formula reads: slow, direct, and free of package code.

Each function takes the series, and `center` if the statistic can use a known one.
Ties are decided by ==, so tied test data must be exact in binary.
"""

import itertools
import math
from fractions import Fraction

import numpy as np
from scipy import special, stats

LITERAL = {}


def literal(function):
    LITERAL[function.__name__] = function
    return function


def order_statistic(x, rank):
    return np.sort(x)[math.ceil(rank) - 1]


def median(x):
    return order_statistic(x, len(x) / 2)


def centred(x, center=None, location="mean"):
    if center is None:
        center = x.mean() if location == "mean" else median(x)
    return x - center


def standardized(x, center=None):
    y = centred(x, center)
    return y / np.sqrt(np.mean(y**2))


def below(left, right):
    """Return I(left < right), counting a tie as one half."""
    return (left < right) + (left == right) / 2


def silverman(x):
    lower, upper = np.quantile(x, [0.25, 0.75])
    std = x.std(ddof=1)
    return 1.06 * (min(std, (upper - lower) / 1.34) or std) * len(x) ** -0.2


def density(points, x, bandwidth):
    blocks = np.array_split(points, 1 + points.size * x.size // 10**6)
    sums = [np.exp(-(((b[:, None] - x) / bandwidth) ** 2) / 2).sum(1) for b in blocks]
    return np.concatenate(sums) / (len(x) * bandwidth * math.sqrt(2 * math.pi))


@literal
def skewness(x, center=None):
    return np.sum(standardized(x, center) ** 3) / math.sqrt(len(x))


def quantile_terms(x, k, center):
    """Return the paper's vectors xi and delta."""
    levels = [Fraction(5, 100) + Fraction(45, 100) * Fraction(j, k) for j in range(k)]
    levels += [1 - q for q in levels] + [Fraction(1, 2)]
    xi = np.array([order_statistic(x, len(x) * q) for q in levels])
    if center is not None:
        xi[-1] = center
    return xi, np.array([1 / k] * 2 * k + [-2])


def quantile_criterion(x, k, center=None):
    n = len(x)
    xi, delta = quantile_terms(x, k, center)
    if center is not None:
        xi, delta = xi[:-1], delta[:-1]
    scaled = (x[:, None] <= xi) / density(xi, x, silverman(x))
    scaled -= scaled.mean(axis=0)
    u = scaled @ delta
    rho = u[1:] @ u[:-1] / (u[:-1] @ u[:-1])
    lags = 1.1447 * (4 * rho**2 / ((1 - rho) ** 2 * (1 + rho) ** 2) * n) ** (1 / 3)
    omega = scaled.T @ scaled / n
    for lag in range(1, min(math.ceil(lags), n)):
        gamma = scaled[lag:].T @ scaled[:-lag] / n
        omega += (1 - lag / lags) * (gamma + gamma.T)
    return math.log(delta @ omega @ delta) + k / n * math.log(n)


@literal
def quantile(x, center=None, k=None):
    choices = range(1, math.isqrt(len(x)) + 1)
    k = k or min(choices, key=lambda k: quantile_criterion(x, k, center))
    xi, delta = quantile_terms(x, k, center)
    return math.sqrt(len(x)) * delta @ xi


@literal
def cabilio_masaro(x):
    return math.sqrt(len(x) / x.var()) * (x.mean() - median(x))


@literal
def miao_gel_gastwirth(x):
    factor = len(x) ** 1.5 * math.sqrt(2 / math.pi) / np.abs(x - median(x)).sum()
    return factor * (x.mean() - median(x))


@literal
def mira(x):
    return math.sqrt(len(x)) * (x.mean() - median(x))


@literal
def boos(x, center=None):
    n, sums = len(x), np.add.outer(x, x)
    if center is None:
        center = np.median(sums[np.triu_indices(n)] / 2)
    distances = np.abs(np.subtract.outer(x, x))[np.triu_indices(n, 1)]
    return n * (np.abs(sums - 2 * center).sum() / (2 * distances.sum()) - 1)


@literal
def schuster_barker(x):
    n, x = len(x), np.sort(x)

    def average(t, s):
        return (x[t - 1] + x[s - 1]) / 2

    def m1(gap):
        ranks = range(1, (n - gap + 1) // 2 + 1)
        return max(average(t, n - gap + 1 - t) for t in ranks)

    def m2(gap):
        ranks = range(gap + 1, (n + gap + 1) // 2 + 1)
        return min(average(t, n + gap + 1 - t) for t in ranks)

    return next(gap for gap in range(n) if m1(gap) <= m2(gap)) / math.sqrt(n)


@literal
def hellinger(x, center=None, bandwidth=None):
    y, b = centred(x, center), bandwidth or silverman(x)
    # Midpoints of a fine grid, wherever either density is more than rounding error.
    cells = np.unique(np.rint(np.concatenate([y, -y]) / b))
    cells = np.unique(np.add.outer(cells, np.arange(-10, 11)))
    points = b * np.add.outer(cells, (np.arange(12) + 0.5) / 12).ravel()
    gaps = np.sqrt(density(points, y, b)) - np.sqrt(density(points, -y, b))
    return np.sum(gaps**2) * b / 12 / 2


@literal
def ahmad_li(x, center=None, bandwidth=None):
    n, y, b = len(x), centred(x, center), bandwidth or silverman(x)
    # Two Gaussian kernels convolve to one that is sqrt(2) times as wide.
    wider = math.sqrt(2) * b
    half_integral = np.mean(density(y, y, wider) - density(-y, y, wider))
    return n * math.sqrt(b) * (half_integral - stats.norm.pdf(0) / (n * b))


@literal
def henze_klar_meintanis(x, center=None, c=1.0):
    z = standardized(x, center)
    near = np.exp(-(np.subtract.outer(z, z) ** 2) / (4 * c))
    mirrored = np.exp(-(np.add.outer(z, z) ** 2) / (4 * c))
    return math.sqrt(math.pi / c) / (2 * len(x)) * np.sum(near - mirrored)


@literal
def chen_chou_kuan(x, center=None):
    z = standardized(x, center)
    return np.sum(z / (1 + z**2)) / math.sqrt(len(x))


@literal
def premaratne_bera(x, center=None):
    return np.sum(np.arctan(standardized(x, center))) / math.sqrt(len(x))


@literal
def sign(x, center=None):
    return np.sum(below(centred(x, center), 0) - 0.5) / math.sqrt(len(x))


def spacing_pairs(x):
    n, v = len(x), np.diff(np.sort(x))
    return [(t, v[t - 1], v[n - t - 1]) for t in range(1, (n - 1) // 2 + 1)]


@literal
def trimmed_spacings(x, trim=0.05):
    n = len(x)
    terms = [below(a, b) - 0.5 for t, a, b in spacing_pairs(x) if trim <= t / n <= 0.5]
    return sum(terms) / math.sqrt(n)


@literal
def spacings(x):
    return sum(below(a, b) - 0.5 for _, a, b in spacing_pairs(x)) / math.sqrt(len(x))


@literal
def finch(x, trim=0.05):
    n = len(x)
    kept = [(a, b) for t, a, b in spacing_pairs(x) if trim <= t / (n + 1) <= 0.5]
    return sum((a - b) / (a + b) for a, b in kept if a + b > 0) / math.sqrt(n)


@literal
def wilcoxon(x, center=None, location="mean"):
    pairs = itertools.combinations(centred(x, center, location), 2)
    return sum(below(a + b, 0) - 0.5 for a, b in pairs) / len(x) ** 1.5


@literal
def signed_rank(x, center=None, location="mean", trim=0.0):
    n, y = len(x), centred(x, center, location)
    scores = np.minimum(stats.rankdata(np.abs(y)) / (2 * n + 2), 0.5 - trim)
    return np.sum(scores * np.sign(y)) / math.sqrt(n)


@literal
def modified_wilcoxon(x, fraction=0.25):
    n, size = len(x), math.floor(len(x) * Fraction(str(fraction)) / 2)
    x = dict(enumerate(np.sort(x), start=1))
    terms = [
        1 - np.sign(x[size + 1] - x[size + 1 - t] - x[n - size + s] + x[n - size])
        for t, s in itertools.product(range(1, size + 1), repeat=2)
    ]
    return sum(terms) / 2 / size**2 - 0.5


@literal
def triples(x):
    a, b, c = np.array(list(itertools.combinations(x, 3))).T
    g = np.sign(a + b - 2 * c) + np.sign(a + c - 2 * b) + np.sign(b + c - 2 * a)
    return math.sqrt(len(x)) * np.mean(g / 3)


@literal
def l_skewness(x):
    n = len(x)
    b0, b1, b2 = (
        np.mean(np.sort(x) * special.comb(np.arange(n), r) / math.comb(n - 1, r))
        for r in range(3)
    )
    return (6 * b2 - 6 * b1 + b0) / (2 * b1 - b0)


@literal
def lomnicki(x):
    n, z = len(x), standardized(x)
    rho = np.correlate(z, z, mode="full") / n
    return math.sqrt(n / 6) * stats.skew(x) / math.sqrt(np.sum(rho**3))


@literal
def psi1(x, center=None):
    return np.mean(centred(x, center) ** 3)


@literal
def psi2(x, center=None):
    return np.mean(centred(x, center) / (1 + centred(x, center) ** 2))


@literal
def psi3(x, center=None):
    return np.mean(np.arctan(centred(x, center)))


@literal
def psi4(x, center=None):
    return np.mean(np.sign(centred(x, center)))


def bai_ng_halves(x):
    """Return (points, W, S) for each half-line, ordered from the tail inward."""
    n, e = len(x), centred(x) / x.std(ddof=1)
    b = 1.06 * n**-0.2
    halves = []
    for side in (-1, 1):
        distance = np.sort(np.abs(e))[::-1]
        points = side * distance
        gaps = (e - points[:, None]) / b
        g = np.sum(gaps * special.softmax(-(gaps**2) / 2, axis=1), axis=1) / b
        outside = distance[:, None] <= np.abs(e)
        w = outside @ np.sign(-e) / math.sqrt(n)
        jumps = np.diff(w, prepend=0)
        reached = distance[:, None] <= distance
        products, squares = reached @ (g * jumps), reached @ g**2
        # Where the scores of lone outliers underflow, a term is at its limit.
        terms = np.divide(g * products, squares, out=jumps, where=squares > 1e-290)
        halves.append((points, w, w - w[-1] + reached.T @ terms))
    return halves


@literal
def bai_ng(x):
    return max(np.abs(transformed).max() for _, _, transformed in bai_ng_halves(x))


def trend(nobs):
    """Return the design that the shared tests give to statistics that need one."""
    return np.column_stack([np.ones(nobs), np.linspace(0, 1, nobs)])


@literal
def regression_skewness(x, design=None):
    n = len(x)
    design = trend(n) if design is None else design
    e = x - design @ np.linalg.lstsq(design, x, rcond=None)[0]
    alpha = 3 * np.linalg.solve(design.T @ design / n, design.T @ e**2 / n)
    delta = np.concatenate([[1], -alpha])
    moments = np.column_stack([e**3, design * e[:, None]])
    variance = delta @ (moments.T @ moments / n) @ delta
    return e.std() ** 3 / math.sqrt(variance) * math.sqrt(n) * stats.skew(e)


def ecdf_gaps(y, points, indicator):
    return np.mean(1.0 * indicator(y, points) - indicator(-y, points), axis=1)


@literal
def kolmogorov_smirnov(x, center=None):
    y = centred(x, center)
    points = np.concatenate([y, -y])[:, None]
    return np.abs(ecdf_gaps(y, points, np.less_equal)).max()


@literal
def cramer_von_mises(x, center=None):
    y = centred(x, center)
    return np.sum(ecdf_gaps(y, y[:, None], below) ** 2)


@literal
def distance_skewness(x, center=None):
    y = centred(x, center)
    return 1 - np.abs(np.subtract.outer(y, y)).sum() / np.abs(np.add.outer(y, y)).sum()


@literal
def bai_ng_skewness(x):
    n, e = len(x), x - x.mean()
    u = e**3 - 3 * e.var() * e
    u = u - u.mean()
    rho = u[1:] @ u[:-1] / (u[:-1] @ u[:-1])
    bandwidth = min(max(1.1447 * (n * (2 * rho / (1 - rho**2)) ** 2) ** (1 / 3), 1), n)
    lags = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    variance = u @ np.maximum(1 - lags / bandwidth, 0) @ u / n
    return math.sqrt(n) * np.mean(e**3) / math.sqrt(variance)
