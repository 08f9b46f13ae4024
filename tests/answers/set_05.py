# %% equal-coins right: the ratio of two binomial probabilities, in logarithms
def equal_walk(k, u):
    x = []
    for i, u_i in enumerate(u):
        m, r = len(u) - i, k - sum(x)
        log_rho = np.log(r) + special.gammaln(m) - special.gammaln(m + 1) if r else -np.inf
        x.append(int(np.log(u_i) < log_rho))
    return x


# %% equal-coins wrong: the current coin is counted twice
def equal_walk(k, u):
    x = []
    for i, u_i in enumerate(u):
        x.append(int(u_i < (k - sum(x)) / (len(u) - i + 1)))
    return x


# %% equal-coins wrong: the step probability stays at k / N until the ones run out
def equal_walk(k, u):
    x = u < k / len(u)
    return x & (np.cumsum(x) <= k)


# %% equal-coins wrong: the k smallest uniforms, which is the right law but another map
def equal_walk(k, u):
    return np.argsort(np.argsort(u)) < k


# %% equal-coins wrong: a uniform of 0 makes a one that is not owed
def equal_walk(k, u):
    x = []
    for i, u_i in enumerate(u):
        x.append(int(u_i <= (k - sum(x)) / (len(u) - i)))
    return x


# %% row-zero right: one draw at a time, stopping when the ones run out
def table_draws(p, k, n, rng):
    rho = step_table(p, k)
    x = np.zeros((n, len(p)), dtype=int)
    for row in x:
        r, i = k, 0
        while r:
            row[i] = rng.random() < rho[r, i]
            r, i = r - row[i], i + 1
    return x


# %% row-zero wrong: the index is clipped at 0
def table_draws(p, k, n, rng):
    Q = np.zeros((k + 1, len(p) + 1))
    Q[0, -1] = 1
    for i in reversed(range(len(p))):
        Q[:, i] = (1 - p[i]) * Q[:, i + 1] + p[i] * np.append(0, Q[:-1, i + 1])
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i in range(len(p)):
        x[:, i] = rng.random(n) < p[i] * Q[np.maximum(r - 1, 0), i + 1] / Q[r, i]
        r = np.maximum(r - x[:, i], 0)
    return x


# %% row-zero wrong: the table is dropped, and steps are forced only at the edges
def table_draws(p, k, n, rng):
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i in range(len(p)):
        x[:, i] = (r > 0) & ((rng.random(n) < p[i]) | (r == len(p) - i))
        r -= x[:, i]
    return x


# %% row-zero wrong: one uniform serves every coin of a draw
def table_draws(p, k, n, rng):
    rho, u = step_table(p, k), rng.random(n)
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i in range(len(p)):
        x[:, i] = u < rho[r, i]
        r -= x[:, i]
    return x


# %% last-one right: the forward pass, reading the step from row 1 to row 0
def last_one(p, k):
    V, answer = np.eye(k + 1)[k], []
    for column in step_table(p, k).T:
        down = V * column
        answer.append(down[1])
        V = V - down + np.append(down[1:], 0)
    return answer


# %% last-one wrong: the first one
def last_one(p, k):
    top = step_table(p, k)[k]
    return np.cumprod(np.append(1, 1 - top[:-1])) * top


# %% last-one wrong: the step probability, without the chance of visiting the cell
def last_one(p, k):
    row = step_table(p, k)[1]
    return row / row.sum()


# %% last-one wrong: plain probabilities, which underflow
def last_one(p, k):
    before, weights = np.eye(k)[0], []
    for i in range(len(p)):
        weights.append(before[k - 1] * p[i] * np.prod(1 - p[i + 1 :]))
        before = np.convolve(before, [1 - p[i], p[i]])[:k]
    return np.array(weights) / np.sum(weights)


# %% households right: tilt each household by its size, and reject
def households(p, sizes, total, n, rng):
    tilted = special.expit(special.logit(p) + np.linspace(-30, 30, 601)[:, None] * sizes)
    q = tilted[np.argmin(np.abs(tilted @ sizes - total))]
    y = np.empty((0, len(p)), dtype=bool)
    while len(y) < n:
        x = rng.random((n, len(p))) < q
        y = np.concatenate([y, x[x @ sizes == total]])
    return y[:n]


# %% households wrong: every household gets the same tilt, whatever its size
def households(p, sizes, total, n, rng):
    tilted = special.expit(special.logit(p) + np.linspace(-30, 30, 601)[:, None])
    x = rng.random((100 * n, len(p))) < tilted[np.argmin(np.abs(tilted @ sizes - total))]
    return x[x @ sizes == total][:n]


# %% households wrong: the chance that the others are spared is forgotten
def households(p, sizes, total, n, rng):
    outcomes = np.array(list(itertools.product([0, 1], repeat=len(p))))
    outcomes = outcomes[outcomes @ sizes == total]
    weights = np.prod(p**outcomes, axis=1)
    return rng.choice(outcomes, n, p=weights / weights.sum())


# %% households wrong: the shifted column wraps round
def households(p, sizes, total, n, rng):
    Q, rho = np.eye(total + 1)[0], np.zeros((total + 1, len(p)))
    for i in reversed(range(len(p))):
        one = p[i] * np.roll(Q, sizes[i])
        Q = (1 - p[i]) * Q + one
        rho[:, i] = one / Q
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, total)
    for i in range(len(p)):
        x[:, i] = rng.random(n) < rho[r % (total + 1), i]
        r -= sizes[i] * x[:, i]
    return x


# %% households wrong: a household of exactly the total is never struck
def households(p, sizes, total, n, rng):
    Q = np.zeros((total + 1, len(p) + 1))
    Q[0, -1] = 1
    for i in reversed(range(len(p))):
        Q[:, i] = (1 - p[i]) * Q[:, i + 1]
        if sizes[i] < total:
            Q[sizes[i] :, i] += p[i] * Q[: -sizes[i], i + 1]
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, total)
    for i in range(len(p)):
        x[:, i] = rng.random(n) >= (1 - p[i]) * Q[r, i + 1] / Q[r, i]
        r -= sizes[i] * x[:, i]
    return x


# %% apart right: a table of odds over the first coins, walked backwards
def apart(p, k, n, rng):
    w = p / (1 - p)
    E = np.zeros((k + 1, len(p) + 2))  # column i + 2 covers the coins up to i
    E[0] = 1
    for i in range(len(p)):
        E[1:, i + 2] = E[1:, i + 1] + w[i] * E[:-1, i]
    x = np.zeros((n, len(p)), dtype=int)
    for row in x:
        r, i = k, len(p) - 1
        while r:
            if rng.random() * E[r, i + 2] < w[i] * E[r - 1, i]:
                row[i], r, i = 1, r - 1, i - 1
            i -= 1
    return x


# %% apart wrong: the forced zero's probability is forgotten
def apart(p, k, n, rng):
    Q, rho = np.zeros((k + 1, len(p) + 2)), np.zeros((k + 1, len(p)))
    Q[0, -2:] = 1
    for i in reversed(range(len(p))):
        one = p[i] * np.append(0, Q[:-1, i + 2])
        Q[:, i] = (1 - p[i]) * Q[:, i + 1] + one
        rho[:, i] = one / Q[:, i]
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i in range(len(p)):
        x[:, i] = ~x[:, i - 1] & (rng.random(n) < rho[r, i])
        r -= x[:, i]
    return x


# %% apart wrong: an ordinary draw from a shorter row, with a zero put between its ones
def apart(p, k, n, rng):
    x, r = np.zeros((n, len(p)), dtype=bool), np.full(n, k)
    for i, column in enumerate(step_table(p[: len(p) - k + 1], k).T):
        one = rng.random(n) < column[r]
        x[one, i + k - r[one]] = True
        r -= one
    return x


# %% apart wrong: a uniform arrangement, which ignores p
def apart(p, k, n, rng):
    places = np.sort(np.argsort(rng.random((n, len(p) - k + 1)))[:, :k]) + np.arange(k)
    x = np.zeros((n, len(p)), dtype=bool)
    np.put_along_axis(x, places, True, axis=1)
    return x


# %% apart wrong: the table is kept from an earlier call with as many coins
tables = {}


def apart(p, k, n, rng):
    if (len(p), k) not in tables:
        w, E = p / (1 - p), np.zeros((k + 1, len(p) + 2))
        E[0] = 1
        for i in range(len(p)):
            E[1:, i + 2] = E[1:, i + 1] + w[i] * E[:-1, i]
        tables[len(p), k] = E
    E, x, r = tables[len(p), k], np.zeros((n, len(p) + 1), dtype=bool), np.full(n, k)
    for i in reversed(range(len(p))):
        x[:, i] = ~x[:, i + 1] & (rng.random(n) * E[r, i + 2] > E[r, i + 1])
        r -= x[:, i]
    return x[:, :-1]


# %% equal-coins right: recursion, one level for each coin
def equal_walk(k, u):
    if len(u) == 0:
        return ()
    one = int(u[0] < k / len(u))
    return (one, *equal_walk(k - one, u[1:]))


# %% row-zero right: rejection in large batches, with no table
def table_draws(p, k, n, rng):
    rows = np.empty((0, len(p)))
    while len(rows) < n:
        x = rng.random((20_000, len(p))) < p
        rows = np.vstack([rows, x[x.sum(axis=1) == k]])
    return rows[:n]


# %% households wrong: a floor of 1e-25 under the divisor
def households(p, sizes, total, n, rng):
    N = len(p)
    Q = np.zeros((total + 1, N + 1))
    Q[0, N] = 1
    for i in reversed(range(N)):
        Q[:, i] = (1 - p[i]) * Q[:, i + 1]
        if sizes[i] <= total:
            Q[sizes[i] :, i] += p[i] * Q[: -sizes[i], i + 1]
    x, r = np.zeros((n, N), bool), np.full(n, total)
    for i in range(N):
        fits = r >= sizes[i]
        x[:, i] = fits & (
            rng.random(n) < p[i] * Q[(r - sizes[i]) * fits, i + 1] / np.maximum(Q[r, i], 1e-25)
        )
        r -= x[:, i] * sizes[i]
    return x


# %% last-one wrong: the coins are clipped away from 0 and 1
def last_one(p, k):
    w, L, out = special.logit(np.clip(p, 1e-10, 1 - 1e-10)), np.r_[0, [-np.inf] * k], []
    for v in w:
        out.append(v + L[k - 1])
        L[1:] = np.logaddexp(L[1:], L[:-1] + v)
    return special.softmax(out)


# %% equal-coins right: no case is near a tie, except the stated one at 0
def equal_walk(k, u):
    x = []
    for i, u_i in enumerate(u):
        rho = (k - sum(x)) / (len(u) - i)
        assert u_i == 0 or abs(u_i - rho) > 1e-10
        x.append(int(u_i < rho))
    return x


# %% equal-coins right: exact binomial coefficients
def equal_walk(k, u):
    from math import comb

    x = []
    for i, u_i in enumerate(u):
        m, r = len(u) - i, k - sum(x)
        x.append(int(r > 0 and u_i < comb(m - 1, r - 1) / comb(m, r)))
    return x
