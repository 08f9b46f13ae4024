# %% any-die right: one proposal at a time, by inversion
def die_from_die(f, g, n, rng):
    bound, cdf = max(f / g), np.cumsum(g)
    y, proposals = [], 0
    while len(y) < n:
        proposals += 1
        u, x = rng.random(), int(np.searchsorted(cdf[:-1], rng.random()))
        if u * bound * g[x] < f[x]:
            y.append(x)
    return y, proposals


# %% any-die wrong: the ratio of the largest entries is taken for the bound
def die_from_die(f, g, n, rng):
    x = rng.choice(len(g), 10 * n, p=g)
    hits = np.flatnonzero(rng.random(10 * n) < (f / g)[x] / (f.max() / g.max()))[:n]
    return x[hits], hits[-1] + 1


# %% any-die wrong: a bound, but not the least
def die_from_die(f, g, n, rng):
    x = rng.choice(len(g), 20 * n, p=g)
    hits = np.flatnonzero(rng.random(20 * n) < (f / g)[x] / (f.max() / g.min()))[:n]
    return x[hits], hits[-1] + 1


# %% any-die wrong: the proposal's pmf is left out of the test
def die_from_die(f, g, n, rng):
    x = rng.choice(len(g), 10 * n, p=g)
    hits = np.flatnonzero(rng.random(10 * n) < f[x] / f.max())[:n]
    return x[hits], hits[-1] + 1


# %% any-die wrong: the whole batch is counted
def die_from_die(f, g, n, rng):
    x = rng.choice(len(g), 5 * n, p=g)
    return x[rng.random(5 * n) < (f / g)[x] / max(f / g)][:n], len(x)


# %% any-die wrong: the last batch of 100 is counted whole
def die_from_die(f, g, n, rng):
    y, proposals = [], 0
    while len(y) < n:
        x, proposals = rng.choice(len(g), 100, p=g), proposals + 100
        y.extend(x[rng.random(100) < (f / g)[x] / max(f / g)])
    return y[:n], proposals


# %% any-die wrong: the last position is taken for the count
def die_from_die(f, g, n, rng):
    x = rng.choice(len(g), 10 * n + 9000, p=g)
    hits = np.flatnonzero(rng.random(len(x)) < (f / g)[x] / max(f / g))[:n]
    return x[hits], hits[-1]


# %% one-uniform right: inversion
def power_law(k, n, rng):
    return rng.random(n) ** (1 / (k + 1))


# %% one-uniform wrong: u is drawn again, and x is kept
def power_law(k, n, rng):
    y = []
    for x in rng.random(n):
        for _ in range(50):
            if rng.random() < x**k:
                break
        y.append(x)
    return y


# %% one-uniform wrong: the comparison is reversed
def power_law(k, n, rng):
    x = rng.random(10 * n)
    return x[rng.random(10 * n) >= x**k][:n]


# %% one-uniform wrong: the ratio is not divided by the bound
def power_law(k, n, rng):
    x = rng.random(10 * n)
    return x[rng.random(10 * n) < (k + 1) * x**k][:n]


# %% one-uniform wrong: a bound 10% too small
def power_law(k, n, rng):
    y = []
    while len(y) < n:
        x = rng.random(n)
        y.extend(x[0.9 * rng.random(n) < x**k])
    return y[:n]


# %% one-uniform wrong: NumPy does the work
def power_law(k, n, rng):
    return rng.beta(k + 1, 1, n)


# %% lost-factor right: the least bound
def envelope_constant(K, p, p_star):
    i = int((K - 1) * (1 - p_star) / (p - p_star)) + 1
    return stats.nbinom.pmf(i - K, K, p) / stats.geom.pmf(i, p_star)


# %% lost-factor wrong: sharpened, with the factor still missing
def envelope_constant(K, p, p_star):
    alpha = (1 - p_star) / (1 - p)
    return alpha * (1 - p) ** (1 - K) / math.gamma(K) * (K / math.e / math.log(alpha)) ** K


# %% lost-factor wrong: the factor is restored, and nothing is sharpened
def envelope_constant(K, p, p_star):
    alpha = (1 - p_star) / (1 - p)
    return (1 - p_star) / p_star / math.gamma(K) * (K * p / (1 - p) / math.log(alpha)) ** K


# %% lost-factor wrong: the largest of the first hundred ratios
def envelope_constant(K, p, p_star):
    i = np.arange(1, 101)
    return max(stats.nbinom.pmf(i - K, K, p) / stats.geom.pmf(i, p_star))


# %% poisson right: climb until the ratio falls
def poisson_bound(mu, p_star):
    i, log_ratio = 1, -mu - np.log(p_star)
    while (step := mu / (i * (1 - p_star))) > 1:
        i, log_ratio = i + 1, log_ratio + np.log(step)
    return np.exp(log_ratio)


# %% poisson wrong: the ratio at the target's mode
def poisson_bound(mu, p_star):
    return stats.poisson.pmf(int(mu), mu) / stats.geom.pmf(int(mu) + 1, p_star)


# %% poisson wrong: the proposal starts at 1
def poisson_bound(mu, p_star):
    i = int(mu / (1 - p_star))
    return stats.poisson.pmf(i, mu) / (p_star * (1 - p_star) ** (i - 1))


# %% poisson wrong: the first term underflows
def poisson_bound(mu, p_star):
    ratio = math.exp(-mu) / p_star
    for i in range(1, int(mu / (1 - p_star)) + 1):
        ratio *= mu / (i * (1 - p_star))
    return ratio


# %% poisson wrong: the search stops a little past the mean
def poisson_bound(mu, p_star):
    i = np.arange(int(10 * mu) + 100)
    return np.exp(max(stats.poisson.logpmf(i, mu) - stats.geom.logpmf(i + 1, p_star)))


# %% zipf right: a looser bound, one draw at a time
def zipf(s, n, rng):
    y = []
    while len(y) < n:
        i = int(1 + rng.pareto(s - 1))
        g = i ** (1 - s) - (i + 1) ** (1 - s)
        if rng.random() * 1.2 * g < (1 - 2 ** (1 - s)) * i**-s:
            y.append(float(i))
    return y


# %% zipf wrong: the proposal, with no rejection
def zipf(s, n, rng):
    return np.floor(1 + rng.pareto(s - 1, n))


# %% zipf wrong: the tail is cut off at 100,000
def zipf(s, n, rng):
    weights = np.arange(1.0, 100_001) ** -s
    return 1 + rng.choice(len(weights), n, p=weights / weights.sum())


# %% zipf wrong: NumPy does the work
def zipf(s, n, rng):
    return rng.zipf(s, n)


# %% zipf wrong: the tail is cut off at ten million
def zipf(s, n, rng):
    x = np.floor(1 + rng.pareto(s - 1, 2 * n + 100))
    g = x ** (1 - s) - (x + 1) ** (1 - s)
    return x[(rng.random(len(x)) * g < (1 - 2 ** (1 - s)) * x**-s) & (x <= 1e7)][:n]


# %% any-die wrong: the last position is taken for the count, but never below n
def die_from_die(f, g, n, rng):
    M, x, ok = np.max(f / g), np.empty(0, int), np.empty(0, bool)
    while ok.sum() < n:
        new = rng.choice(len(g), 2 * n, p=g)
        x, ok = np.append(x, new), np.append(ok, rng.random(2 * n) * M * g[new] < f[new])
    at = np.flatnonzero(ok)[:n]
    return x[at], max(at[-1], n)


# %% one-uniform wrong: one batch of three times the mean cost
def power_law(k, n, rng):
    m = int(3 * (k + 1) * n) + 1
    x = rng.random(m)
    return x[rng.random(m) < x**k][:n]


# %% any-die wrong: bound taken at the mode of f
def die_from_die(f, g, n, rng):
    M = max(1, f.max() / g[f.argmax()])
    G = np.cumsum(g)
    draws, count = [], 0
    while len(draws) < n:
        i = int(np.sum(G[:-1] <= rng.random()))
        count += 1
        if rng.random() * M * g[i] < f[i]:
            draws.append(i)
    return [draws, float(count)]


# %% any-die wrong: the count is its mean
def die_from_die(f, g, n, rng):
    M = max(f / g)
    G = np.cumsum(g)
    draws, count = [], 0
    while len(draws) < n:
        i = int(np.sum(G[:-1] <= rng.random()))
        count += 1
        if rng.random() * M * g[i] < f[i]:
            draws.append(i)
    return [draws, round(n * M)]


# %% lost-factor right: K factorial in place of K - 1 factorial, which is still a bound
def envelope_constant(K, p, p_star):
    a = math.log((1 - p_star) / (1 - p))
    return math.exp(
        K * math.log(p / (1 - p) * K / a) - K + math.log((1 - p_star) / p_star) - math.lgamma(K + 1)
    )


# %% one-uniform wrong: a short batch is padded by repeating
def power_law(k, n, rng):
    y = []
    while not len(y):
        x = rng.random(int(1.5 * n * (k + 1)) + 1)
        y = x[rng.random(len(x)) < x**k]
    return np.resize(y, n)


# %% zipf wrong: a short batch is padded with zeros
def zipf(s, n, rng):
    x, b = np.floor((1 - rng.random(2 * n)) ** (-1 / (s - 1))), 2 ** (s - 1)
    t = (1 + 1 / x) ** (s - 1)
    return np.r_[x[rng.random(2 * n) * x * (t - 1) / (b - 1) <= t / b], np.zeros(n)][:n]


# %% lost-factor right: the corrected constant, with e rounded to eight digits
def envelope_constant(K, p, p_star):
    log_alpha = np.log(1 - p_star) - np.log(1 - p)
    return (
        (1 / p_star - 1) / special.factorial(K - 1) * (K / 2.7182818 / (1 / p - 1) / log_alpha) ** K
    )


# %% poisson right: the lower of two equal peaks, with a sum of logarithms
def poisson_bound(mu, p_star):
    i = math.ceil(mu / (1 - p_star)) - 1
    return np.exp(np.log(mu / (1 - p_star) / np.arange(1, i + 1)).sum() - mu) / p_star
