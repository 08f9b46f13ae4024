# %% two-groups right: count the outcomes and weight them by the odds ratio
def first_group(m1, p1, m2, p2, k):
    ratio = (p1 / (1 - p1)) / (p2 / (1 - p2))
    weights = [special.comb(m1, j) * special.comb(m2, k - j) * ratio**j for j in range(m1 + 1)]
    return [weight / sum(weights) for weight in weights]


# %% two-groups wrong: the ratio of the probabilities, not of the odds
def first_group(m1, p1, m2, p2, k):
    return stats.nchypergeom_fisher.pmf(np.arange(m1 + 1), m1 + m2, m1, k, p1 / p2)


# %% two-groups wrong: the joint probability is not normalised
def first_group(m1, p1, m2, p2, k):
    j = np.arange(m1 + 1)
    return stats.binom.pmf(j, m1, p1) * stats.binom.pmf(k - j, m2, p2)


# %% two-groups wrong: the ill are picked one by one
def first_group(m1, p1, m2, p2, k):
    ratio = (p1 / (1 - p1)) / (p2 / (1 - p2))
    return stats.nchypergeom_wallenius.pmf(np.arange(m1 + 1), m1 + m2, m1, k, ratio)


# %% early-exit right: stop at k ones, and accept with the chance that the rest are 0
def coins_given(p, k, n, rng):
    rows = []
    while len(rows) < n:
        ones = np.flatnonzero(rng.random(len(p)) < p)[:k]
        if len(ones) == k and rng.random() < np.prod(1 - p[ones[-1] + 1 :]):
            rows.append([i in ones for i in range(len(p))])
    return rows


# %% early-exit wrong: a random choice of the ones is kept
def coins_given(p, k, n, rng):
    x = rng.random((20 * n, len(p))) < p
    x = x[x.sum(axis=1) >= k][:n]
    ranks = np.argsort(np.argsort(-(x * rng.random(x.shape)), axis=1), axis=1)
    return ranks < k


# %% early-exit wrong: the exit is removed and any sum from k up is accepted
def coins_given(p, k, n, rng):
    x = rng.random((20 * n, len(p))) < p
    return x[x.sum(axis=1) >= k][:n]


# %% early-exit wrong: the probabilities are scaled to sum to k
def coins_given(p, k, n, rng):
    x = rng.random((20 * n, len(p))) < p * k / p.sum()
    return x[x.sum(axis=1) == k][:n]


# %% early-exit wrong: one batch, and no further batch
def coins_given(p, k, n, rng):
    x = rng.random((50 * n + 500, len(p))) < p
    return x[x.sum(axis=1) == k][:n]


# %% collisions right: multinomial counts with no count above 1
def distinct_picks(w, k, n, rng):
    rows = []
    while len(rows) < n:
        counts = rng.multinomial(k, w / w.sum())
        if counts.max() == 1:
            rows.append(counts)
    return rows


# %% collisions wrong: only the repeated pick is made again
def distinct_picks(w, k, n, rng):
    x = np.zeros((n, len(w)), dtype=bool)
    while len(short := np.flatnonzero(x.sum(axis=1) < k)):
        x[short, rng.choice(len(w), len(short), p=w / w.sum())] = True
    return x


# %% collisions wrong: picks in proportion to the probabilities
def distinct_picks(w, k, n, rng):
    p = w / (1 + w)
    counts = rng.multinomial(k, p / p.sum(), 20 * n)
    return counts[counts.max(axis=1) == 1][:n]


# %% collisions wrong: repeats are merged
def distinct_picks(w, k, n, rng):
    return rng.multinomial(k, w / w.sum(), n) > 0


# %% collisions wrong: coins are flipped, not picked
def distinct_picks(w, k, n, rng):
    rows = []
    while len(rows) < n:
        x = rng.random((n, len(w))) < w / (1 + w)
        rows.extend(x[x.sum(axis=1) == k])
    return rows[:n]


# %% tiny right: the recursion in logarithms
def log_chance(p, k):
    logs = np.append(0.0, np.full(k, -np.inf))
    for p_i in p:
        logs = np.logaddexp(logs + np.log1p(-p_i), np.append(-np.inf, logs[:-1]) + np.log(p_i))
    return logs[k]


# %% tiny right: the tilt is undone through the odds of the first coin
def log_chance(p, k):
    q = tilt(p, k)
    log_gamma = special.logit(q[0]) - special.logit(p[0])
    return np.log(sum_pmf(q)[k]) - k * log_gamma + np.log(1 - p + np.exp(log_gamma) * p).sum()


# %% tiny wrong: the logarithm is taken after the underflow
def log_chance(p, k):
    return np.log(sum_pmf(p)[k])


# %% tiny wrong: the tilt is not undone
def log_chance(p, k):
    return np.log(sum_pmf(tilt(p, k))[k])


# %% tiny wrong: the coins are replaced by their average
def log_chance(p, k):
    return stats.binom.logpmf(k, len(p), p.mean())


# %% tiny wrong: condbern does the work
def log_chance(p, k):
    from condbern import PoissonBinomial

    return PoissonBinomial(p).logpmf(k)


# %% at-least right: draw the sum, then the coins given that sum
def at_least(p, k, n, rng):
    tail = sum_pmf(p)[k:]
    sums = k + rng.choice(len(tail), n, p=tail / tail.sum())
    x = np.ones((n, len(p)), dtype=int)
    for s in np.unique(sums[sums < len(p)]):
        q, waiting = tilt(p, s), np.flatnonzero(sums == s)
        while len(waiting):
            x[waiting] = rng.random((len(waiting), len(p))) < q
            waiting = waiting[x[waiting].sum(axis=1) != s]
    return x


# %% at-least wrong: the tilt is not corrected
def at_least(p, k, n, rng):
    x = rng.random((10 * n, len(p))) < tilt(p, k)
    return x[x.sum(axis=1) >= k][:n]


# %% at-least wrong: the excess is taken to be always 0
def at_least(p, k, n, rng):
    x = rng.random((20 * n, len(p))) < tilt(p, k)
    return x[x.sum(axis=1) == k][:n]


# %% at-least wrong: tilts downwards too, where the test is not a probability
def at_least(p, k, n, rng):
    q = tilt(p, k)
    gamma = np.exp(special.logit(q[0]) - special.logit(p[0]))
    x = rng.random((20 * n, len(p))) < q
    excess = x.sum(axis=1) - k
    return x[(excess >= 0) & (rng.random(20 * n) < gamma**-excess)][:n]


# %% at-least wrong: the test is 10% too generous
def at_least(p, k, n, rng):
    q = tilt(p, k) if k > p.sum() else p
    gamma = np.exp(special.logit(q[0]) - special.logit(p[0]))
    x = rng.random((20 * n + 500, len(p))) < q
    excess = x.sum(axis=1) - k
    return x[(excess >= 0) & (0.9 * rng.random(len(x)) < gamma**-excess)][:n]


# %% early-exit wrong: one batch of four times the mean cost
def coins_given(p, k, n, rng):
    x = rng.random((int(4 * n / sum_pmf(p)[k]) + 1, len(p))) < p
    return x[x.sum(axis=1) == k][:n]


# %% early-exit wrong: the tilted coins of an earlier call are kept
tilts = {}


def coins_given(p, k, n, rng):
    q = tilts.setdefault((len(p), k), tilt(p, k))
    rows = []
    while len(rows) < n:
        x = rng.random(len(p)) < q
        if x.sum() == k:
            rows.append(x)
    return np.array(rows)


# %% two-groups right: Fisher noncentral law from SciPy
def first_group(m1, p1, m2, p2, k):
    return stats.nchypergeom_fisher.pmf(
        range(m1 + 1), m1 + m2, m1, k, p1 * (1 - p2) / p2 / (1 - p1)
    )


# %% tiny wrong: the plain table whenever it is not 0
def log_chance(p, k):
    if sum_pmf(p)[k] > 0:
        return np.log(sum_pmf(p)[k])
    L = np.full(k + 1, -np.inf)
    L[0] = 0
    for q in p:
        L = np.logaddexp(L + np.log1p(-q), np.r_[-np.inf, L[:-1]] + np.log(q))
    return L[-1].item()


# %% at-least wrong: sums up to k + 10 only
def at_least(p, k, n, rng):
    N, tail = len(p), sum_pmf(p)[k : k + 11]
    sums = k + rng.choice(len(tail), n, p=tail / tail.sum())
    out = np.ones((n, N), dtype=int)
    for s in set(sums) - {N}:
        q, todo = tilt(p, s), np.flatnonzero(sums == s)
        while len(todo):
            out[todo] = rng.random((len(todo), N)) < q
            todo = todo[out[todo].sum(axis=1) != s]
    return out


# %% at-least wrong: a short batch is padded with zeros
def at_least(p, k, n, rng):
    q = tilt(p, k) if k > p.sum() else p
    gamma = np.exp(special.logit(q[0]) - special.logit(p[0]))
    x = rng.random((12 * n, len(p))) < q
    excess = x.sum(axis=1) - k
    keep = (excess >= 0) & (rng.random(12 * n) < gamma ** -np.maximum(excess, 0))
    return np.r_[x[keep], np.zeros((n, len(p)))][:n]


# %% two-groups right: the formula with factorials
def first_group(m1, p1, m2, p2, k):
    def pmf(j, m, p):
        if not 0 <= j <= m:
            return 0
        ways = special.factorial(m) / special.factorial(j) / special.factorial(m - j)
        return ways * p**j * (1 - p) ** (m - j)

    joint = np.array([pmf(j, m1, p1) * pmf(k - j, m2, p2) for j in range(m1 + 1)])
    return joint / joint.sum()
