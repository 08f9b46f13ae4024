# %% two-lifetimes right: integrate the lower density
def best_meeting(alpha, beta):
    def lower(t):
        return min(alpha * np.exp(-alpha * t), beta * np.exp(-beta * t))

    return integrate.quad(lower, 0, np.inf, limit=200)[0]


# %% two-lifetimes wrong: the distance, not the overlap
def best_meeting(alpha, beta):
    t = np.log(beta / alpha) / (beta - alpha) if alpha != beta else 0
    return abs(np.exp(-alpha * t) - np.exp(-beta * t))


# %% two-lifetimes wrong: takes alpha to be the smaller rate
def best_meeting(alpha, beta):
    t = np.log(beta / alpha) / (beta - alpha) if alpha != beta else 0
    return 1 - np.exp(-alpha * t) + np.exp(-beta * t)


# %% two-lifetimes wrong: a fixed grid, which small rates outlast
def best_meeting(alpha, beta):
    t = np.linspace(0, 50, 200_001)
    return integrate.simpson(np.minimum(alpha * np.exp(-alpha * t), beta * np.exp(-beta * t)), x=t)


# %% two-lifetimes right: close rates count as equal
def best_meeting(alpha, beta):
    if np.isclose(alpha, beta):
        return 1.0
    a, b = sorted([alpha, beta])
    t = np.log(b / a) / (b - a)
    return -np.expm1(-a * t) + np.exp(-b * t)


# %% two-lifetimes right: one less the distance
def best_meeting(alpha, beta):
    if alpha == beta:
        return 1.0
    t = np.log(alpha / beta) / (alpha - beta)
    return 1 - abs(np.exp(-alpha * t) - np.exp(-beta * t))


# %% loaded-dice right: Thorisson's algorithm, a pair at a time
def couple_pmfs(p, q, n, rng):
    x = rng.choice(len(p), n, p=p)
    y = x.copy()
    for i in range(n):
        if rng.random() * p[x[i]] > q[x[i]]:
            y[i] = rng.choice(len(q), p=q)
            while rng.random() * q[y[i]] <= p[y[i]]:
                y[i] = rng.choice(len(q), p=q)
    return x, y


# %% loaded-dice wrong: both cdfs inverted at one uniform
def couple_pmfs(p, q, n, rng):
    u = rng.random(n)
    return np.searchsorted(np.cumsum(p), u), np.searchsorted(np.cumsum(q), u)


# %% loaded-dice wrong: pairs that do not meet are drawn from p and q
def couple_pmfs(p, q, n, rng):
    common = np.minimum(p, q)
    x, y = rng.choice(len(p), n, p=p), rng.choice(len(q), n, p=q)
    met = rng.random(n) < common.sum()
    if met.any():
        x[met] = y[met] = rng.choice(len(p), met.sum(), p=common / common.sum())
    return x, y


# %% loaded-dice wrong: condbern does the work
def couple_pmfs(p, q, n, rng):
    from condbern import thorisson

    laws = [stats.rv_discrete(values=(range(len(pmf)), pmf)) for pmf in (p, q)]
    pairs = thorisson(*laws, n, rng=rng)
    return pairs.x, pairs.y


# %% loaded-dice wrong: a fixed number of pairs meet
def couple_pmfs(p, q, n, rng):
    both = np.minimum(p, q)
    m = round(n * both.sum())

    def draw(w, m):
        return rng.choice(len(w), m, p=w / w.sum()) if m else np.zeros(0, int)

    same, order = draw(both, m), rng.permutation(n)
    return np.append(same, draw(p - both, n - m))[order], np.append(same, draw(q - both, n - m))[
        order
    ]


# %% no-loop right: reflection
def couple_shifted(delta, n, rng):
    x = rng.standard_normal(n)
    met = rng.random(n) * stats.norm.pdf(x) <= stats.norm.pdf(x, delta)
    return x, np.where(met, x, delta - x)


# %% no-loop right: a pair at a time, unzipped
def couple_shifted(delta, n, rng):
    def pair():
        x = rng.normal()
        if rng.random() < np.exp(delta * x - delta**2 / 2):
            return x, x
        while True:
            z = rng.normal(delta)
            if rng.random() > np.exp(delta**2 / 2 - delta * z):
                return x, z

    return zip(*[pair() for _ in range(n)], strict=True)


# %% no-loop wrong: pairs that do not meet are shifted
def couple_shifted(delta, n, rng):
    x = rng.standard_normal(n)
    met = np.log(rng.random(n)) <= delta * x - delta**2 / 2
    return x, np.where(met, x, x + delta)


# %% no-loop wrong: the loop takes any point where q exceeds p
def couple_shifted(delta, n, rng):
    x = rng.standard_normal(n)
    met = np.log(rng.random(n)) <= delta * x - delta**2 / 2
    z = rng.normal(delta, 1, 10 * n)
    return x, np.where(met, x, z[delta * z > delta**2 / 2][:n])


# %% no-loop wrong: the margins are right, but the pairs are independent
def couple_shifted(delta, n, rng):
    return rng.standard_normal(n), rng.normal(delta, 1, n)


# %% no-loop wrong: the loop gives up after 20 tries
def couple_shifted(delta, n, rng):
    x, z = rng.standard_normal(n), rng.normal(delta, 1, (n, 20))
    leave = np.log(rng.random(z.shape)) > delta**2 / 2 - delta * z
    met = np.log(rng.random(n)) <= delta * x - delta**2 / 2
    return x, np.where(met, x, z[np.arange(n), leave.argmax(axis=1)])


# %% no-loop wrong: pairs that should meet differ by rounding
def couple_shifted(delta, n, rng):
    z = rng.standard_normal(n)
    half = np.sqrt(z**2 + 2 * rng.exponential(size=n))
    return z, delta - half + (z - delta + half) % (2 * half)


# %% units right: one large batch serves every loop
def couple_lifetimes(alpha, beta, c, n, rng):
    x, z = rng.exponential(1 / alpha, n), rng.exponential(1 / beta, 20 * n)
    met = rng.random(n) <= np.minimum(beta / alpha * np.exp((alpha - beta) * x), c)
    leave = rng.random(20 * n) > c * alpha / beta * np.exp((beta - alpha) * z)
    return x, np.where(met, x, z[leave][:n])


# %% units wrong: the loop forgets c
def couple_lifetimes(alpha, beta, c, n, rng):
    x, z = rng.exponential(1 / alpha, n), rng.exponential(1 / beta, 20 * n)
    met = rng.random(n) <= np.minimum(beta / alpha * np.exp((alpha - beta) * x), c)
    leave = rng.random(20 * n) > alpha / beta * np.exp((beta - alpha) * z)
    return x, np.where(met, x, z[leave][:n])


# %% units wrong: c is ignored throughout
def couple_lifetimes(alpha, beta, c, n, rng):
    x, z = rng.exponential(1 / alpha, n), rng.exponential(1 / beta, 20 * n)
    met = rng.random(n) <= beta / alpha * np.exp((alpha - beta) * x)
    leave = rng.random(20 * n) > alpha / beta * np.exp((beta - alpha) * z)
    return x, np.where(met, x, z[leave][:n])


# %% units wrong: the loop's test is 10% too strict
def couple_lifetimes(alpha, beta, c, n, rng):
    x, z = rng.exponential(1 / alpha, n), rng.exponential(1 / beta, 20 * n + 200)
    met = rng.random(n) <= np.minimum(beta / alpha * np.exp((alpha - beta) * x), c)
    leave = 0.9 * rng.random(len(z)) > c * alpha / beta * np.exp((beta - alpha) * z)
    return x, np.where(met, x, z[leave][:n])


# %% race right: rejection from one shared stream of points
def couple_many(pmfs, n, rng):
    draws = np.full((n, len(pmfs)), -1)
    while (draws < 0).any():
        outcome, height = rng.integers(pmfs.shape[1], size=n), rng.random(n)
        first_hit = (draws < 0) & (height < pmfs[:, outcome]).T
        draws = np.where(first_hit, outcome[:, None], draws)
    return draws


# %% race wrong: every cdf is inverted at one uniform
def couple_many(pmfs, n, rng):
    u = rng.random(n)
    return np.column_stack([np.searchsorted(np.cumsum(pmf), u) for pmf in pmfs])


# %% race wrong: each law has its own clocks
def couple_many(pmfs, n, rng):
    return np.argmin(rng.standard_exponential((n, *pmfs.shape)) / pmfs, axis=2)


# %% race wrong: the clocks are uniform
def couple_many(pmfs, n, rng):
    return np.argmin(rng.random((n, 1, pmfs.shape[1])) / pmfs, axis=2)


# %% two-lifetimes wrong: rounded to six decimals
def best_meeting(alpha, beta):
    if alpha == beta:
        return 1
    t = np.log(alpha / beta) / (alpha - beta)
    return 1 - round(
        abs(stats.expon.cdf(t, scale=1 / alpha) - stats.expon.cdf(t, scale=1 / beta)), 6
    )


# %% loaded-dice wrong: laws within 0.01 count as equal
def couple_pmfs(p, q, n, rng):
    both = np.minimum(p, q)
    joint = np.diag(both).astype(float)
    if (p - both).sum() > 0.01:
        joint += np.outer(p - both, q - both) / (p - both).sum()
    return np.divmod(rng.choice(joint.size, n, p=joint.ravel() / joint.sum()), len(p))


# %% loaded-dice wrong: the residual is any outcome where q is larger
def couple_pmfs(p, q, n, rng):
    out, P, Q = [], np.cumsum(p)[:-1], np.cumsum(q)[:-1]
    for _ in range(n):
        x = y = P.searchsorted(rng.random())
        if rng.random() * p[x] > q[x]:
            y = Q.searchsorted(rng.random())
            while q[y] <= p[y]:
                y = Q.searchsorted(rng.random())
        out.append((x, y))
    return np.array(out).T


# %% race wrong: a small number guards the logarithm
def couple_many(pmfs, n, rng):
    noise = rng.gumbel(size=(n, 1, pmfs.shape[1]))
    return np.argmax(np.log(pmfs + 1e-3) + noise, axis=2)


# %% race wrong: darts as high as the first pmf
def couple_many(pmfs, n, rng):
    K, N = pmfs.shape
    out = np.full((n, K), -1)
    while (out < 0).any():
        z, u = rng.integers(N, size=n), rng.random(n) * pmfs[0].max()
        for k in range(K):
            hit = (out[:, k] < 0) & (u < pmfs[k, z])
            out[hit, k] = z[hit]
    return out


# %% no-loop wrong: too few residual draws are repeated
def couple_shifted(delta, n, rng):
    x = rng.standard_normal(n)
    apart = np.log(rng.random(n)) > delta * x - delta**2 / 2
    z = rng.normal(delta, 1, 3 * n)
    y = x.copy()
    y[apart] = np.resize(z[np.log(rng.random(3 * n)) > delta**2 / 2 - delta * z], apart.sum())
    return x, y


# %% two-lifetimes right: rounded to six significant figures
def best_meeting(alpha, beta):
    r = min(alpha, beta) / max(alpha, beta)
    return float(f"{1 - (1 - r) * r ** (r / (1 - r)):.6g}") if r < 1 else 1


# %% race right: the largest logarithm, after Gumbel noise is added
def couple_many(pmfs, n, rng):
    noise = rng.gumbel(size=(n, pmfs.shape[1]))
    winners = [np.argmax(np.log(row) + noise, axis=1) for row in pmfs]
    return np.column_stack(winners)


# %% no-loop wrong: the loop's test is a tenth too strict
def couple_shifted(delta, n, rng):
    x = rng.standard_normal(n)
    y, waiting = x.copy(), np.flatnonzero(np.log(rng.random(n)) > delta * x - delta**2 / 2)
    for i in waiting:
        kept = []
        while len(kept) == 0:
            z = rng.normal(delta, 1, 200)
            kept = z[np.log(0.9 * rng.random(200)) > delta**2 / 2 - delta * z]
        y[i] = kept[0]
    return x, y
