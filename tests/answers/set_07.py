# %% van-der-corput right: one term at a time, by recursion
def van_der_corput(base, n):
    def reflect(j):
        return (j % base + reflect(j // base)) / base if j else 0

    return [reflect(j) for j in range(n)]


# %% van-der-corput wrong: the digits are not reflected
def van_der_corput(base, n):
    return np.arange(n) / base ** np.ceil(np.log(max(n, 2)) / np.log(base))


# %% van-der-corput wrong: starts from j = 1
def van_der_corput(base, n):
    j = np.arange(1, n + 1)
    return sum(j // base**place % base / base ** (place + 1) for place in range(8))


# %% van-der-corput wrong: a logarithm counts the digits, and rounds down at a power of the base
def van_der_corput(base, n):
    digits = int(np.log(max(n - 1, 1)) / np.log(base)) + 1
    return sum(np.arange(n) // base**i % base / base ** (i + 1) for i in range(digits))


# %% error-bar right: SciPy's standard error of the row means
def estimate(values):
    return values.mean(), stats.sem([row.mean() for row in values])


# %% error-bar wrong: averages the columns
def estimate(values):
    return values.mean(), stats.sem(values.mean(axis=0))


# %% error-bar wrong: the spread of one replicate, not of their mean
def estimate(values):
    return values.mean(), values.mean(axis=1).std(ddof=1)


# %% latin-hypercube right: one offset for each column, and ranks for the order
def latin_hypercube(d, n, rng):
    return (rng.random(d) + rng.random((n, d)).argsort(axis=0)) / n


# %% latin-hypercube wrong: one permutation for all columns
def latin_hypercube(d, n, rng):
    return (rng.permutation(n)[:, None] + rng.random((n, d))) / n


# %% latin-hypercube wrong: the centres of the intervals
def latin_hypercube(d, n, rng):
    return (rng.random((n, d)).argsort(axis=0) + 0.5) / n


# %% latin-hypercube wrong: one offset for each row
def latin_hypercube(d, n, rng):
    return (rng.random((n, d)).argsort(axis=0) + rng.random((n, 1))) / n


# %% latin-hypercube wrong: independent points
def latin_hypercube(d, n, rng):
    return rng.random((n, d))


# %% latin-hypercube wrong: the first column is left in order
def latin_hypercube(d, n, rng):
    cells = np.column_stack([np.arange(n)] + [rng.permutation(n) for _ in range(d - 1)])
    return (cells + rng.random((n, d))) / n


# %% latin-hypercube wrong: SciPy does the work
def latin_hypercube(d, n, rng):
    return stats.qmc.LatinHypercube(d, seed=rng).random(n)


# %% find-the-box right: a loop that counts down
def box(x):
    low, high, r = [], [], sum(x)
    for i, bit in enumerate(x):
        rho = r / (len(x) - i)
        low.append(0 if bit else rho)
        high.append(rho if bit else 1)
        r -= bit
    return low, high


# %% find-the-box wrong: the probability is k / N throughout
def box(x):
    return np.where(x, 0, np.mean(x)), np.where(x, np.mean(x), 1)


# %% find-the-box wrong: ones take the upper interval
def box(x):
    rho = np.array([np.mean(x[i:]) for i in range(len(x))])
    return np.where(x, 1 - rho, 0), np.where(x, 1, 1 - rho)


# %% find-the-box right: uses up its list
def box(x):
    corners = []
    while x:
        rho = sum(x) / len(x)
        corners.append((0, rho) if x.pop(0) else (rho, 1))
    return np.array(corners).T


# %% sobol-draws right: a point at a time, with ones at the top of each coordinate
def sobol_draws(p, k, n, rng):
    rho, rows = step_table(p, k).tolist(), []
    for point in stats.qmc.Sobol(len(p), seed=rng.integers(2**30)).random(n).tolist():
        row = []
        for i, u in enumerate(point):
            row.append(int(u >= 1 - rho[k - sum(row)][i]))
        rows.append(row)
    return rows


# %% sobol-draws wrong: independent uniforms
def sobol_draws(p, k, n, rng):
    u = rng.random((n, len(p)))
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i, column in enumerate(step_table(p, k).T):
        x[:, i] = u[:, i] < column[r]
        r -= x[:, i]
    return x


# %% sobol-draws wrong: the points are not scrambled
def sobol_draws(p, k, n, rng):
    u = stats.qmc.Sobol(len(p), scramble=False).random(n)
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i, column in enumerate(step_table(p, k).T):
        x[:, i] = u[:, i] < column[r]
        r -= x[:, i]
    return x


# %% sobol-draws wrong: each coin has its own points in one dimension, shuffled
def sobol_draws(p, k, n, rng):
    u = np.hstack([rng.permutation(stats.qmc.Sobol(1, seed=rng).random(n)) for _ in p])
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i, column in enumerate(step_table(p, k).T):
        x[:, i] = u[:, i] < column[r]
        r -= x[:, i]
    return x


# %% sobol-draws wrong: the first point is skipped
def sobol_draws(p, k, n, rng):
    u = stats.qmc.Sobol(len(p), seed=rng).random(2 * n)[1 : n + 1]
    rho, r, x = step_table(p, k), np.full(n, k), np.zeros((n, len(p)), int)
    for i in range(len(p)):
        x[:, i] = u[:, i] < rho[r, i]
        r -= x[:, i]
    return x


# %% sobol-draws wrong: Halton points
def sobol_draws(p, k, n, rng):
    u = stats.qmc.Halton(len(p), seed=int(rng.integers(2**31))).random(n)
    rho, x = step_table(p, k), np.zeros((n, len(p)), int)
    for j in range(n):
        r = k
        for i in range(len(p)):
            if u[j, i] < rho[r, i]:
                x[j, i], r = 1, r - 1
    return x


# %% van-der-corput right: the digits as text
def van_der_corput(base, n):
    digits = [np.base_repr(j, base)[::-1] for j in range(n)]
    return [int(text, base) / base ** len(text) for text in digits]


# %% find-the-box right: a ratio of binomial coefficients, in floating point
def box(x):
    from scipy.special import comb

    left, r = np.arange(len(x), 0, -1), np.cumsum(x[::-1])[::-1]
    rho = comb(left - 1, r - 1) / comb(left, r)
    return np.where(x, 0, rho), np.where(x, rho, 1)
