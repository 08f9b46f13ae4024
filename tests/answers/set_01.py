# %% binomial-given right: normalise the pmf and use choice
def binomial_given(trials, p, least, n, rng):
    values = np.arange(least, trials + 1)
    weights = stats.binom.pmf(values, trials, p)
    return rng.choice(values, n, p=weights / weights.sum())


# %% binomial-given right: a plain loop
def binomial_given(trials, p, least, n, rng):
    y = []
    while len(y) < n:
        x = rng.binomial(trials, p)
        if x >= least:
            y.append(x)
    return y


# %% binomial-given wrong: > for >=
def binomial_given(trials, p, least, n, rng):
    x = rng.binomial(trials, p, 100 * n)
    return x[x > least][:n]


# %% binomial-given wrong: small values are raised to the threshold
def binomial_given(trials, p, least, n, rng):
    return np.maximum(rng.binomial(trials, p, n), least)


# %% binomial-given wrong: the visible parameters are hard-coded
def binomial_given(trials, p, least, n, rng):
    x = rng.binomial(10, 0.6, 10 * n)
    return x[x >= 5][:n]


# %% binomial-given wrong: condbern does the work
def binomial_given(trials, p, least, n, rng):
    from condbern import sample_given as helper

    return helper(stats.binom(trials, p), lambda x: x >= least, n, rng=rng).samples


# %% binomial-given wrong: one large batch, and no further batch
def binomial_given(trials, p, least, n, rng):
    x = rng.binomial(trials, p, 100 * n + 1000)
    return x[x >= least][:n]


# %% counter right: inversion, returned as a list
def normal_above(b, n, rng):
    return list(stats.norm.isf(rng.random(n) * stats.norm.sf(b)))


# %% counter right: arrays of one draw are appended
def normal_above(b, n, rng):
    y = []
    while len(y) < n:
        x = rng.normal(0, 1, 1)
        if x >= b:
            y.append(x)
    return np.array(y)


# %% counter wrong: the counter counts twice as many proposals
def normal_above(b, n, rng):
    x = rng.standard_normal(2 * n)
    return x[x >= b][:n]


# %% counter wrong: a shifted half-normal
def normal_above(b, n, rng):
    return b + np.abs(rng.standard_normal(n))


# %% counter wrong: the absolute value saves half of the proposals, unless b is negative
def normal_above(b, n, rng):
    y = []
    while len(y) < n:
        x = abs(rng.standard_normal(n))
        y.extend(x[x >= b])
    return y[:n]


# %% enough right: try each m in turn
def proposals_needed(n, a, risk):
    m = n
    while stats.binom.cdf(n - 1, m, a) > risk:
        m += 1
    return m


# %% enough wrong: counts exactly n as falling short
def proposals_needed(n, a, risk):
    m = n
    while stats.binom.cdf(n, m, a) > risk:
        m += 1
    return m


# %% enough wrong: a normal approximation
def proposals_needed(n, a, risk):
    return int(np.ceil((n + stats.norm.isf(risk) * np.sqrt(n * (1 - a))) / a))


# %% enough right: < for <=, which differs only at a tie
def proposals_needed(n, a, risk):
    m = np.arange(n, 9000)
    return m[stats.binom.cdf(n - 1, m, a) < risk][0]


# %% enough wrong: the search starts from the mean
def proposals_needed(n, a, risk):
    m = np.arange(int(n / a), 9000)
    return m[stats.binom.cdf(n - 1, m, a) <= risk][0]


# %% two-dice right: choose among the allowed pairs
def dice_given(least, n, rng):
    pairs = [(i, j) for i in range(1, 7) for j in range(1, 7) if max(i, j) >= least]
    return rng.choice(pairs, n)


# %% two-dice wrong: force one die, chosen at random, to be high
def dice_given(least, n, rng):
    rolls = np.column_stack([rng.integers(least, 7, n), rng.integers(1, 7, n)])
    return rng.permuted(rolls, axis=1)


# %% two-dice wrong: both dice are high
def dice_given(least, n, rng):
    return rng.integers(least, 7, (n, 2))


# %% two-dice wrong: six times as many rolls, and no further batch
def dice_given(least, n, rng):
    rolls = rng.integers(1, 7, (6 * n, 2))
    return rolls[rolls.max(axis=1) >= least][:n]


# %% thin-slice right: the tail sampler, cut at c
def normal_between(b, c, n, rng):
    rate = (b + np.sqrt(b**2 + 4)) / 2
    y = []
    while len(y) < n:
        u, x = rng.random(), b + rng.exponential(1 / rate)
        if x <= c and u <= np.exp(-((x - rate) ** 2) / 2):
            y.append(x)
    return y


# %% thin-slice wrong: a thin slice is taken to be flat
def normal_between(b, c, n, rng):
    return rng.uniform(b, c, n)


# %% thin-slice wrong: the exponent is (x - b) squared
def normal_between(b, c, n, rng):
    x = rng.uniform(b, c, 10 * n)
    return x[rng.random(10 * n) <= np.exp(-((x - b) ** 2) / 2)][:n]


# %% thin-slice wrong: inversion, which overflows far out
def normal_between(b, c, n, rng):
    return stats.norm.isf(rng.uniform(stats.norm.sf(c), stats.norm.sf(b), n))


# %% thin-slice wrong: an envelope 10% too small
def normal_between(b, c, n, rng):
    y = []
    while len(y) < n:
        x = rng.uniform(b, c, n)
        y.extend(x[0.9 * rng.random(n) < np.exp((b * b - x * x) / 2)])
    return y[:n]


# %% thin-slice wrong: SciPy does the work
def normal_between(b, c, n, rng):
    return stats.truncnorm.rvs(b, c, size=n, random_state=rng)


# %% binomial-given wrong: one batch, sized for the rarest event
def binomial_given(trials, p, least, n, rng):
    x = rng.binomial(trials, p, 1000 * n + 1000)
    return x[x >= least][:n]


# %% binomial-given wrong: the largest value is left out
def binomial_given(trials, p, least, n, rng):
    values = np.arange(least, max(trials, least + 1))
    f = stats.binom.pmf(values, trials, p)
    return rng.choice(values, n, p=f / f.sum())


# %% counter wrong: one batch of four times the mean cost
def normal_above(b, n, rng):
    x = rng.standard_normal(int(4 * n / stats.norm.sf(b)) + 1)
    return x[x >= b][:n]


# %% binomial-given wrong: counts kept in eight bits
def binomial_given(trials, p, least, n, rng):
    out = np.array([])
    while len(out) < n:
        x = rng.binomial(trials, p, 5000)
        out = np.append(out, x[x >= least])
    return out[:n].astype(np.int8)


# %% counter wrong: expected number of proposals, padded by repeating
def normal_above(b, n, rng):
    y = []
    while not len(y):
        x = rng.standard_normal(int(n / stats.norm.sf(b)) + 1)
        y = x[x >= b]
    return np.resize(y, n)


# %% enough wrong: the search stops at ten times the mean
def proposals_needed(n, a, risk):
    m = n
    while stats.binom.cdf(n - 1, m, a) > risk and m < 10 * n / a:
        m += 1
    return m


# %% thin-slice wrong: the exponent is linearised when b is above 1
def normal_between(b, c, n, rng):
    out = []
    while len(out) != n:
        x = b + (c - b) * rng.random()
        if 2 * rng.exponential() > (x - b) * (2 * b if b > 1 else x + b):
            out.append(x)
    return np.array(out)


# %% thin-slice wrong: an exponential law beyond 5
def normal_between(b, c, n, rng):
    u = rng.random(n)
    if b > 5:
        return b - np.log1p(u * np.expm1(-b * (c - b))) / b
    return stats.norm.isf(stats.norm.sf(b) - u * (stats.norm.sf(b) - stats.norm.sf(c)))


# %% binomial-given right: the pmf from factorials, which are floating-point numbers
def binomial_given(trials, p, least, n, rng):
    from scipy.special import factorial

    k = np.arange(least, trials + 1)
    f = factorial(trials) / (factorial(k) * factorial(trials - k)) * p**k * (1 - p) ** (trials - k)
    return rng.choice(k, n, p=f / f.sum())


# %% enough right: the sum of the pmf
def proposals_needed(n, a, risk):
    m = n
    while stats.binom.pmf(np.arange(n), m, a).sum() > risk:
        m += 1
    return m


# %% enough right: one minus the chance of success
def proposals_needed(n, a, risk):
    m = np.arange(n, 2500)
    return m[stats.binom.sf(n - 1, m, a) >= 1 - risk][0]


# %% enough right: a quantile of the number of rejections
def proposals_needed(n, a, risk):
    return n + int(stats.nbinom.ppf(1 - risk, n, a))


# %% enough right: no case is near a tie
def proposals_needed(n, a, risk):
    m = np.arange(n, 2500)
    failure = stats.binom.cdf(n - 1, m, a)
    assert not np.any(abs(failure / risk - 1) < 1e-4)
    return m[failure <= risk][0]
