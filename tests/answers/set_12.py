# %% capping right: solve for the constant by bisection
def targets(z, k):
    low, high = 0.0, 1 / z.min()
    for _ in range(200):
        c = (low + high) / 2
        low, high = (c, high) if np.minimum(1, c * z).sum() < k else (low, c)
    return np.minimum(1, c * z)


# %% capping wrong: clipped, so that the sum falls short
def targets(z, k):
    return np.minimum(1, k * z / z.sum())


# %% capping wrong: a fixed number of rounds
def targets(z, k):
    pi = k * z / z.sum()
    for _ in range(3):
        certain = pi >= 1
        pi = np.where(certain, 1.0, z * (k - certain.sum()) / z[~certain].sum())
    return np.minimum(pi, 1)


# %% capping wrong: condbern does the work
def targets(z, k):
    return condbern.inclusion_from_sizes(z, k)


# %% exact-bias right: a matrix of ordered pairs
def choice_bias(p, y):
    pairs = np.outer(p / (1 - p), p)
    np.fill_diagonal(pairs, 0)
    return (pairs.sum(axis=0) + pairs.sum(axis=1)) @ (y / (2 * p)) - y.sum()


# %% exact-bias wrong: a unit may follow itself
def choice_bias(p, y):
    return y.sum() * (np.sum(p / (1 - p)) - 1) / 2


# %% exact-bias wrong: the two picks are taken to be independent
def choice_bias(p, y):
    return (1 - (1 - p) ** 2) @ (y / (2 * p)) - y.sum()


# %% systematic right: search for each point
def systematic(pi, n, rng):
    x = np.zeros((n, len(pi)), dtype=int)
    for row in x:
        row[np.searchsorted(np.cumsum(pi), rng.random() + np.arange(round(pi.sum())))] = 1
    return x


# %% systematic wrong: the units are shuffled first
def systematic(pi, n, rng):
    x = np.zeros((n, len(pi)), dtype=int)
    for row in x:
        order = rng.permutation(len(pi))
        points = rng.random() + np.arange(round(pi.sum()))
        row[order[np.searchsorted(np.cumsum(pi[order]), points)]] = 1
    return x


# %% systematic wrong: a fresh uniform for every point
def systematic(pi, n, rng):
    k = round(pi.sum())
    x = np.zeros((n, len(pi)), dtype=int)
    for row in x:
        row[np.searchsorted(np.cumsum(pi), rng.random(k) + np.arange(k))] = 1
    return x


# %% systematic wrong: a sum just below a whole number is rounded down
def systematic(pi, n, rng):
    x = np.zeros((n, len(pi)), dtype=int)
    for row in x:
        row[np.searchsorted(np.cumsum(pi), rng.random() + np.arange(int(pi.sum())))] = 1
    return x


# %% systematic wrong: a sum just above a whole number gets one point more
def systematic(pi, n, rng):
    points = rng.random((n, 1, 1)) + np.arange(np.ceil(pi.sum()))
    below = (points < np.append(0, np.cumsum(pi)[:-1])[:, None]).sum(axis=2)
    return np.diff(below, append=points.shape[2])


# %% systematic wrong: the starts are evenly spread
def systematic(pi, n, rng):
    u = (rng.permutation(n) + rng.random(n)) / n
    return np.diff(np.ceil(np.append(0, np.cumsum(pi)) - u[:, None]), axis=1).astype(int)


# %% last-coin right: flip the last coin too, in batches
def last_coin(p, k, n, rng):
    x = np.empty((0, len(p)), dtype=bool)
    while len(x) < n:
        flips = rng.random((n, len(p))) < p
        x = np.concatenate([x, flips[flips.sum(axis=1) == k]])
    return x[:n]


# %% last-coin wrong: only a needed 1 is tested
def last_coin(p, k, n, rng):
    rows = []
    while len(rows) < n:
        flips = rng.random(len(p) - 1) < p[:-1]
        needed = k - flips.sum()
        if needed == 0 or (needed == 1 and rng.random() < p[-1]):
            rows.append([*flips, needed])
    return np.array(rows)


# %% last-coin wrong: the odds are used as a probability, though they may pass 1
def last_coin(p, k, n, rng):
    rows = []
    while len(rows) < n:
        flips = rng.random(len(p) - 1) < p[:-1]
        needed = k - flips.sum()
        if needed == 0 or (needed == 1 and rng.random() < p[-1] / (1 - p[-1])):
            rows.append([*flips, needed])
    return np.array(rows)


# %% quotas right: list the regions' counts, and then each region's patterns
def with_quotas(p, k, low, high, n, rng):
    patterns = np.array(list(itertools.product([0, 1], repeat=p.shape[1])))
    ones = patterns.sum(axis=1)
    chances = [np.where(patterns, row, 1 - row).prod(axis=1) for row in p]
    plans = [c for c in itertools.product(range(low, high + 1), repeat=len(p)) if sum(c) == k]
    weights = np.array(
        [np.prod([chances[g][ones == c].sum() for g, c in enumerate(plan)]) for plan in plans]
    )
    counts = rng.choice(plans, n, p=weights / weights.sum())
    x = np.empty((n, *p.shape), dtype=int)
    for g, c in itertools.product(range(len(p)), range(low, high + 1)):
        weights, rows = chances[g] * (ones == c), counts[:, g] == c
        x[rows, g] = rng.choice(patterns, rows.sum(), p=weights / weights.sum())
    return x.reshape(n, -1)


# %% quotas wrong: every allowed way to share k among the regions is equally likely
def with_quotas(p, k, low, high, n, rng):
    rows = np.array(list(itertools.product([0, 1], repeat=p.size)))
    held = rows.reshape(-1, *p.shape).sum(axis=2)
    allowed = (held.sum(axis=1) == k) & (held.min(axis=1) >= low) & (held.max(axis=1) <= high)
    weights = np.where(rows[allowed], p.ravel(), 1 - p.ravel()).prod(axis=1)
    plan = np.unique(held[allowed] @ (k + 1) ** np.arange(len(p)), return_inverse=True)[1]
    weights /= np.bincount(plan, weights)[plan]
    return rng.choice(rows[allowed], n, p=weights / weights.sum())


# %% quotas wrong: the upper quota is forgotten
def with_quotas(p, k, low, high, n, rng):
    rows = np.array(list(itertools.product([0, 1], repeat=p.size)))
    held = rows.reshape(-1, *p.shape).sum(axis=2)
    weights = np.where(rows, p.ravel(), 1 - p.ravel()).prod(axis=1)
    weights *= (held.sum(axis=1) == k) & (held.min(axis=1) >= low)
    return rng.choice(rows, n, p=weights / weights.sum())


# %% quotas wrong: 1e-16 is added to a divisor
import functools


def with_quotas(p, k, low, high, n, rng):
    m, flat = p.shape[1], p.ravel()

    @functools.cache
    def mass(i, r, here):
        if i and i % m == 0:
            if not low <= here <= high:
                return 0.0
            here = 0
        if i == len(flat):
            return float(r == 0)
        return flat[i] * mass(i + 1, r - 1, here + 1) + (1 - flat[i]) * mass(i + 1, r, here)

    rows = []
    for _ in range(n):
        row, r, here = [], k, 0
        for i, v in enumerate(flat):
            here *= i % m != 0
            one, zero = v * mass(i + 1, r - 1, here + 1), (1 - v) * mass(i + 1, r, here)
            row.append(int(rng.random() < one / (one + zero + 1e-16)))
            r, here = r - row[-1], here + row[-1]
        rows.append(row)
    return np.array(rows)


# %% quotas wrong: a lower quota of 0 is read as 1 when it can be
import functools


def with_quotas(p, k, low, high, n, rng):
    m, q = p.shape[1], p.ravel().tolist()

    @functools.cache
    def Q(i, r, c):
        if i and i % m == 0 and not max(low, k >= len(p)) <= c <= high:
            return 0.0, 0.0
        if i == len(q):
            return float(r == 0), 0.0
        c = c if i % m else 0
        one = q[i] * Q(i + 1, r - 1, c + 1)[0]
        return one + (1 - q[i]) * Q(i + 1, r, c)[0], one

    out = np.zeros((n, len(q)), int)
    for row in out:
        r, c = k, 0
        for i in range(len(q)):
            total, one = Q(i, r, c)
            x = int(rng.random() * total < one)
            row[i], r, c = x, r - x, (c if i % m else 0) + x
    return out


# %% last-coin wrong: a short batch is padded with zeros
def last_coin(p, k, n, rng):
    s = np.ones(1)
    for q in p:
        s = np.convolve(s, [1 - q, q])
    x = rng.random((int(3 * n / s[k]), len(p))) < p
    return np.r_[x[x.sum(axis=1) == k], np.zeros((n, len(p)))][:n]


# %% capping wrong: a probability just above 1 is accepted
def targets(z, k):
    certain = np.zeros(len(z), dtype=bool)
    while True:
        pi = np.where(certain, 1.0, (k - certain.sum()) * z / z[~certain].sum())
        if pi.max() <= 1.001:
            return pi
        certain[pi > 1] = True
