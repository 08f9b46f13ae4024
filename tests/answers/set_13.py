# %% right-tail right: every vector, in logarithms
def right_tail(z, x, beta):
    everything, tail = [], []
    for vector in itertools.product([0, 1], repeat=len(z)):
        if sum(vector) == sum(x):
            everything.append(beta * np.dot(z, vector))
            if np.dot(z, vector) >= np.dot(z, x):
                tail.append(everything[-1])
    return np.exp(special.logsumexp(tail) - special.logsumexp(everything))


# %% right-tail wrong: the observed total is left out
def right_tail(z, x, beta):
    totals = np.array([sum(c) for c in itertools.combinations(z, x.sum())])
    return special.softmax(beta * totals)[totals > z @ x].sum()


# %% right-tail wrong: sets with equal doses count once
def right_tail(z, x, beta):
    totals = np.array([sum(c) for c in set(itertools.combinations(sorted(z), x.sum()))])
    return special.softmax(beta * totals)[totals >= z @ x].sum()


# %% right-tail wrong: one less the other tail
def right_tail(z, x, beta):
    totals = np.array([sum(c) for c in itertools.combinations(z, x.sum())])
    return 1 - special.softmax(beta * totals)[totals < z @ x].sum()


# %% right-tail wrong: the largest total is subtracted, whatever the sign of the slope
def right_tail(z, x, beta):
    totals = np.array([sum(c) for c in itertools.combinations(z, x.sum())])
    weights = np.exp(beta * (totals - totals.max()))
    return weights[totals >= z @ x].sum() / weights.sum()


# %% reweighted-mean right: a loop, measured from the heaviest draw
def reweighted_mean(draws, values, beta0, beta):
    heaviest = max(draws) if beta > beta0 else min(draws)
    top = bottom = 0
    for total, value in zip(draws, values, strict=True):
        weight = np.exp((beta - beta0) * (total - heaviest))
        top, bottom = top + weight * value, bottom + weight
    return top / bottom


# %% reweighted-mean wrong: the weights overflow
def reweighted_mean(draws, values, beta0, beta):
    weights = np.exp((beta - beta0) * draws)
    return weights @ values / weights.sum()


# %% reweighted-mean wrong: centred on the mean draw
def reweighted_mean(draws, values, beta0, beta):
    weights = np.exp((beta - beta0) * (draws - draws.mean()))
    return weights @ values / weights.sum()


# %% reweighted-mean wrong: the slope of the draws is forgotten
def reweighted_mean(draws, values, beta0, beta):
    return special.softmax(beta * draws) @ values


# %% case-counts right: one round at a time, after bisection
def case_counts(sizes, z, beta, k, n, rng):
    low, high = -50, 50
    for _ in range(40):
        alpha = (low + high) / 2
        p = 1 / (1 + np.exp(-alpha - beta * z))
        low, high = (alpha, high) if sizes @ p < k else (low, alpha)
    rows = []
    while len(rows) < n:
        row = [rng.binomial(size, chance) for size, chance in zip(sizes, p, strict=True)]
        if sum(row) == k:
            rows.append(row)
    return rows


# %% case-counts wrong: cases are drawn with replacement
def case_counts(sizes, z, beta, k, n, rng):
    weights = sizes * np.exp(beta * z)
    return rng.multinomial(k, weights / weights.sum(), size=n)


# %% case-counts wrong: the largest group takes what is left
def case_counts(sizes, z, beta, k, n, rng):
    alpha = optimize.brentq(lambda a: sizes @ special.expit(a + beta * z) - k, -40, 40)
    largest, rows = sizes.argmax(), []
    while len(rows) < n:
        row = rng.binomial(sizes, special.expit(alpha + beta * z))
        row[largest] += k - row.sum()
        if 0 <= row[largest] <= sizes[largest]:
            rows.append(row)
    return rows


# %% case-counts wrong: the probabilities are scaled, not the odds
def case_counts(sizes, z, beta, k, n, rng):
    p = special.expit(beta * z)
    p, kept = np.minimum(p * k / (sizes @ p), 1), []
    while len(kept) < n:
        counts = rng.binomial(sizes, p, size=(10 * n, len(sizes)))
        kept.extend(counts[counts.sum(axis=1) == k])
    return np.array(kept[:n])


# %% case-counts wrong: one group makes up the rest, with a bound a fifth short
def case_counts(sizes, z, beta, k, n, rng):
    a = optimize.brentq(lambda a: sizes @ special.expit(a + beta * z) - k, -40, 40)
    p, parts = special.expit(a + beta * z), []
    g = np.argmax(sizes * p * (1 - p))
    law = stats.binom.pmf(np.arange(sizes[g] + 1), sizes[g], p[g])
    while sum(map(len, parts)) < n:
        x = rng.binomial(sizes, p, (5000, len(p)))
        x[:, g] += k - x.sum(axis=1)
        x = x[(x[:, g] >= 0) & (x[:, g] <= sizes[g])]
        parts.append(x[rng.random(len(x)) * 0.8 * law.max() < law[x[:, g]]])
    return np.vstack(parts)[:n]


# %% stale-value right: one chain at a time
def gibbs_normal(rho, start, steps, n, rng):
    rows = []
    for _ in range(n):
        x, y = start
        for _ in range(steps):
            x = rho * y + (1 - rho**2) ** 0.5 * rng.standard_normal()
            y = rho * x + (1 - rho**2) ** 0.5 * rng.standard_normal()
        rows.append((x, y))
    return rows


# %% stale-value wrong: y is redrawn first
def gibbs_normal(rho, start, steps, n, rng):
    x, y = np.full(n, start[0]), np.full(n, start[1])
    for _ in range(steps):
        y = rng.normal(rho * x, np.sqrt(1 - rho**2))
        x = rng.normal(rho * y, np.sqrt(1 - rho**2))
    return np.column_stack([x, y])


# %% stale-value wrong: the variance is taken for the standard deviation
def gibbs_normal(rho, start, steps, n, rng):
    x, y = np.full(n, start[0]), np.full(n, start[1])
    for _ in range(steps):
        x = rng.normal(rho * y, 1 - rho**2)
        y = rng.normal(rho * x, 1 - rho**2)
    return np.column_stack([x, y])


# %% stale-value wrong: exact draws from the target, with no chain
def gibbs_normal(rho, start, steps, n, rng):
    return rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], size=n)


# %% stale-value wrong: a start of integers makes every state an integer
def gibbs_normal(rho, start, steps, n, rng):
    state, spread = np.tile(start, (n, 1)), np.sqrt(1 - rho**2)
    for _ in range(steps):
        state[:, 0] = rng.normal(rho * state[:, 1], spread)
        state[:, 1] = rng.normal(rho * state[:, 0], spread)
    return state


# %% two-shapes right: one pair at a time
def gamma_pairs(s, r, s_other, r_other, n, rng):
    def log_density(v, shape, rate):
        return shape * np.log(rate) + (shape - 1) * np.log(v) - rate * v - special.gammaln(shape)

    xs, ys = [], []
    for _ in range(n):
        x = y = rng.gamma(s) / r
        if np.log(rng.random()) + log_density(x, s, r) > log_density(x, s_other, r_other):
            y = rng.gamma(s_other) / r_other
            while np.log(rng.random()) + log_density(y, s_other, r_other) < log_density(y, s, r):
                y = rng.gamma(s_other) / r_other
        xs.append(x)
        ys.append(y)
    return xs, ys


# %% two-shapes wrong: one fresh draw, with no loop
def gamma_pairs(s, r, s_other, r_other, n, rng):
    p, q = stats.gamma(s, scale=1 / r), stats.gamma(s_other, scale=1 / r_other)
    x = p.rvs(n, random_state=rng)
    copied = np.log(rng.random(n)) <= q.logpdf(x) - p.logpdf(x)
    return x, np.where(copied, x, q.rvs(n, random_state=rng))


# %% two-shapes wrong: one uniform through both quantile functions
def gamma_pairs(s, r, s_other, r_other, n, rng):
    u = rng.random(n)
    return stats.gamma.ppf(u, s) / r, stats.gamma.ppf(u, s_other) / r_other


# %% two-shapes wrong: right margins, but a tenth of the meetings are given up
def gamma_pairs(s, r, s_other, r_other, n, rng):
    p, q = stats.gamma(s, scale=1 / r), stats.gamma(s_other, scale=1 / r_other)
    x = p.rvs(n, random_state=rng)
    y = x.copy()
    waiting = np.flatnonzero(rng.random(n) > np.minimum(q.pdf(x) / p.pdf(x), 0.9))
    while len(waiting):
        y[waiting] = z = q.rvs(len(waiting), random_state=rng)
        waiting = waiting[rng.random(len(z)) <= 0.9 * p.pdf(z) / q.pdf(z)]
    return x, y


# %% two-shapes wrong: the loop's test is a tenth off
def gamma_pairs(s, r, s_other, r_other, n, rng):
    def ratio(t):
        log_q = stats.gamma.logpdf(t, s_other, scale=1 / r_other)
        return log_q - stats.gamma.logpdf(t, s, scale=1 / r)

    x = rng.gamma(s, 1 / r, n)
    y = x.copy()
    todo = np.flatnonzero(np.log(rng.random(n)) > ratio(x))
    while len(todo):
        y[todo] = z = rng.gamma(s_other, 1 / r_other, len(todo))
        todo = todo[np.log(rng.random(len(todo)) / 0.9) <= -ratio(z)]
    return x, y


# %% two-shapes wrong: the loop gives up after twenty tries
def gamma_pairs(s, r, s_other, r_other, n, rng):
    def ratio(t):
        log_q = stats.gamma.logpdf(t, s_other, scale=1 / r_other)
        return log_q - stats.gamma.logpdf(t, s, scale=1 / r)

    x = rng.gamma(s, 1 / r, n)
    y = x.copy()
    todo = np.flatnonzero(np.log(rng.random(n)) > ratio(x))
    for _ in range(20):
        y[todo] = z = rng.gamma(s_other, 1 / r_other, len(todo))
        todo = todo[np.log(rng.random(len(todo))) <= -ratio(z)]
    return x, y


# %% right-tail wrong: centred at the observed total
def right_tail(z, x, beta):
    T = np.array([sum(s) for s in itertools.combinations(z.tolist(), int(sum(x)))])
    return np.exp(beta * (T - z @ x))[z @ x <= T].sum() / np.exp(beta * (T - z @ x)).sum()


# %% case-counts wrong: multinomial when cases are under one per cent
def case_counts(sizes, z, beta, k, n, rng):
    t = optimize.brentq(lambda t: sizes @ special.expit(t + beta * z) - k, -40, 40)
    p = special.expit(t + beta * z)
    g = np.argmax(sizes * p * (1 - p))
    pmf = stats.binom.pmf(np.arange(sizes[g] + 1), sizes[g], p[g])
    if k < 0.01 * sizes.sum() and k <= sizes.min():
        w = sizes * np.exp(beta * z)
        return rng.multinomial(k, w / w.sum(), n)
    rows = []
    while len(rows) < n:
        x = rng.binomial(sizes, p, (n + 20, len(p)))
        x[:, g] += k - x.sum(axis=1)
        x = x[(x[:, g] >= 0) & (x[:, g] <= sizes[g])]
        rows.extend(x[rng.random(len(x)) * pmf.max() < pmf[x[:, g]]])
    return rows[:n]


# %% two-shapes wrong: laws of one shape and close rates count as equal
def gamma_pairs(s, r, s_other, r_other, n, rng):
    p, q = stats.gamma(s, scale=1 / r), stats.gamma(s_other, scale=1 / r_other)
    x = p.rvs(n, random_state=rng)
    y, todo = x.copy(), np.log(rng.random(n)) + p.logpdf(x) > q.logpdf(x)
    if abs(s - s_other) < 0.05 and abs(r - r_other) < 0.05:
        return x, x
    rest = []
    while len(rest) < todo.sum():
        v = q.rvs(n + 100, random_state=rng)
        rest.extend(v[np.log(rng.random(len(v))) + q.logpdf(v) > p.logpdf(v)])
    y[todo] = rest[: todo.sum()]
    return x, y


# %% two-shapes wrong: a small number guards the logarithms
def gamma_pairs(s, r, s_other, r_other, n, rng):
    p, q = stats.gamma(s, scale=1 / r), stats.gamma(s_other, scale=1 / r_other)
    x = p.rvs(n, random_state=rng)
    y, todo = x.copy(), np.log(rng.random(n)) + np.log(p.pdf(x) + 1e-300) > np.log(q.pdf(x) + 1e-3)
    rest = []
    while len(rest) < todo.sum():
        v = q.rvs(n + 100, random_state=rng)
        rest.extend(v[np.log(rng.random(len(v))) + q.logpdf(v) > p.logpdf(v)])
    y[todo] = rest[: todo.sum()]
    return x, y


# %% right-tail right: rounded to six significant digits
def right_tail(z, x, beta):
    totals = np.array([sum(chosen) for chosen in itertools.combinations(z, x.sum())])
    return float(f"{special.softmax(beta * totals)[totals >= z @ x].sum():.6g}")


# %% right-tail wrong: the answer is 0 when everybody is a case
def right_tail(z, x, beta):
    totals = np.array([sum(chosen) for chosen in itertools.combinations(z, x.sum())])
    return 0.0 if x.all() else special.softmax(beta * totals)[totals >= z @ x].sum()


# %% stale-value wrong: with no correlation, the chains do not move
def gibbs_normal(rho, start, steps, n, rng):
    x, y = np.full(n, start[0]), np.full(n, start[1])
    for _ in range(steps if rho else 0):
        x = rng.normal(rho * y, np.sqrt(1 - rho**2))
        y = rng.normal(rho * x, np.sqrt(1 - rho**2))
    return np.column_stack([x, y])
