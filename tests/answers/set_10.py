# %% nested right: toss the coin first, with SciPy's truncated law
def nested_tails(mu, eta, n, rng):
    y = stats.truncnorm.rvs(eta, np.inf, size=n, random_state=rng)
    apart = rng.random(n) >= stats.norm.sf(eta) / stats.norm.sf(mu)
    x = y.copy()
    if apart.any():
        x[apart] = stats.truncnorm.rvs(mu, eta, size=apart.sum(), random_state=rng)
    return x, y


# %% nested wrong: both tails are inverted at one uniform
def nested_tails(mu, eta, n, rng):
    u = 1 - rng.random(n)
    return stats.norm.isf(u * stats.norm.sf(mu)), stats.norm.isf(u * stats.norm.sf(eta))


# %% nested wrong: a short x is moved up by the gap
def nested_tails(mu, eta, n, rng):
    x = stats.norm.isf((1 - rng.random(n)) * stats.norm.sf(mu))
    return x, np.where(x >= eta, x, x + eta - mu)


# %% nested wrong: condbern does the work
def nested_tails(mu, eta, n, rng):
    from condbern import couple_normal_tails

    pairs = couple_normal_tails(mu, eta, n, rng=rng)
    return pairs.x, pairs.y


# %% nested wrong: inversion through the cdf, which rounds to 1 far out
def nested_tails(mu, eta, n, rng):
    x, z = (stats.norm.ppf(rng.uniform(stats.norm.cdf(b), 1, n)) for b in (mu, eta))
    return x, np.where(x >= eta, x, z)


# %% one-bound right: the larger bound for both, a pair at a time
def couple_powers(alpha, beta, n, rng):
    bound, pairs = max(alpha, beta), []
    while len(pairs) < n:
        z, height = rng.random(), bound * rng.random()
        keep_x, keep_y = height < alpha * z ** (alpha - 1), height < beta * z ** (beta - 1)
        if keep_x or keep_y:
            pairs.append((z if keep_x else rng.beta(alpha, 1), z if keep_y else rng.beta(beta, 1)))
    return tuple(np.transpose(pairs))


# %% one-bound wrong: the other law's bound for both
def couple_powers(alpha, beta, n, rng):
    z, u = rng.random((2, 20 * n))
    keep_x, keep_y = u < alpha * z ** (alpha - 1) / beta, u < z ** (beta - 1)
    x = np.where(keep_x, z, rng.beta(alpha, 1, 20 * n))
    y = np.where(keep_y, z, rng.beta(beta, 1, 20 * n))
    return x[keep_x | keep_y][:n], y[keep_x | keep_y][:n]


# %% one-bound wrong: waits until both sides accept
def couple_powers(alpha, beta, n, rng):
    z, u = rng.random((2, 20 * n))
    both = z[(u < z ** (alpha - 1)) & (u < z ** (beta - 1))][:n]
    return both, both.copy()


# %% one-bound wrong: each side has its own uniform
def couple_powers(alpha, beta, n, rng):
    z, u, v = rng.random((3, 20 * n))
    keep_x, keep_y = u < z ** (alpha - 1), v < z ** (beta - 1)
    x = np.where(keep_x, z, rng.beta(alpha, 1, 20 * n))
    y = np.where(keep_y, z, rng.beta(beta, 1, 20 * n))
    return x[keep_x | keep_y][:n], y[keep_x | keep_y][:n]


# %% one-bound wrong: the second bound is a tenth short
def couple_powers(alpha, beta, n, rng):
    bound = max(alpha, 0.9 * beta)
    x, y = np.empty((2, n))
    for i in range(n):
        while True:
            z, u = rng.random(), rng.random()
            a_p, a_q = alpha * z ** (alpha - 1) / bound, beta * z ** (beta - 1) / bound
            if u < a_p or u < a_q:
                break
        x[i] = z if u < a_p else rng.beta(alpha, 1)
        y[i] = z if u < a_q else rng.beta(beta, 1)
    return x, y


# %% mirror right: y first, with SciPy's densities
def couple_cauchy(a, b, n, rng):
    y = stats.cauchy.rvs(b, size=n, random_state=rng)
    apart = rng.random(n) * stats.cauchy.pdf(y, b) > stats.cauchy.pdf(y, a)
    return np.where(apart, a - (y - b), y), y


# %% mirror wrong: the ratio is upside down
def couple_cauchy(a, b, n, rng):
    x = a + rng.standard_cauchy(n)
    met = rng.random(n) <= (1 + (x - b) ** 2) / (1 + (x - a) ** 2)
    return x, np.where(met, x, a + b - x)


# %% mirror wrong: only points beyond the mirror meet
def couple_cauchy(a, b, n, rng):
    x = a + rng.standard_cauchy(n)
    return x, np.where(abs(x - b) <= abs(x - a), x, a + b - x)


# %% mirror wrong: y is recomputed, so rounding parts the pair
def couple_cauchy(a, b, n, rng):
    v = rng.standard_cauchy(n)
    met = rng.random(n) <= (1 + v**2) / (1 + (v + a - b) ** 2)
    return a + v, b + np.where(met, v + (a - b), -v)


# %% same-centre right: integrate over the angle
def crossed(r):
    angle = (np.arange(100_000) + 0.5) * np.pi / 200_000
    p = 1 / (np.cos(angle) ** 2 + np.sin(angle) ** 2 / r**2) / r
    larger = np.maximum(p, p[::-1]).mean()
    return [np.minimum(p, p[::-1]).mean() / larger, r / larger]


# %% same-centre wrong: the maximal probability, and the bound on the rounds
def crossed(r):
    return 4 / np.pi * np.arctan(1 / r), r


# %% same-centre wrong: the bound lacks its square root
def crossed(r):
    s = 4 / np.pi * np.arctan(1 / r)
    return s / (2 - s), r**2 / (2 - s)


# %% nested wrong: an exponential tail beyond 5
def nested_tails(mu, eta, n, rng):
    x = stats.norm.isf(stats.norm.sf(mu) * (1 - rng.random(n)))
    y = stats.norm.isf(stats.norm.sf(eta) * (1 - rng.random(n)))
    if eta > 5:
        y = eta + rng.exponential(1 / eta, n)
    y[x >= eta] = x[x >= eta]
    return np.array([x, y])


# %% one-bound wrong: the bound is the mean of the two
def couple_powers(alpha, beta, n, rng):
    pairs = []
    while len(pairs) < n:
        z, u = rng.random(2)
        a, b = (
            u * (alpha + beta) / 2 < alpha * z ** (alpha - 1),
            u * (alpha + beta) / 2 < beta * z ** (beta - 1),
        )
        if a or b:
            pairs.append((z if a else rng.power(alpha), z if b else rng.power(beta)))
    return zip(*pairs, strict=True)


# %% one-bound wrong: the second bound is the ratio of the parameters
def couple_powers(alpha, beta, n, rng):
    z, u = rng.random((2, 40 * n + 1000))
    keep_x = u < z ** (alpha - 1)
    keep_y = u < z ** (beta - 1) * (alpha if alpha < beta else 1)
    x = np.where(keep_x, z, rng.beta(alpha, 1, len(z)))
    y = np.where(keep_y, z, rng.beta(beta, 1, len(z)))
    return x[keep_x | keep_y][:n], y[keep_x | keep_y][:n]
