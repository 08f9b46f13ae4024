# %% burn-in right: try each t in turn
def burn_in(tau, lag, epsilon):
    t = 0
    while np.maximum(0, -((lag + t - tau) // lag)).mean() > epsilon:
        t += 1
    return t


# %% burn-in wrong: a quantile of the waits, which counts each pair once at most
def burn_in(tau, lag, epsilon):
    return next(t for t in range(tau.max() + 1) if np.mean(tau - lag > t) <= epsilon)


# %% burn-in wrong: the head start is not taken off
def burn_in(tau, lag, epsilon):
    bounds = (np.maximum(0, np.ceil((tau - t) / lag)).mean() for t in range(tau.max() + 1))
    return next(t for t, bound in enumerate(bounds) if bound <= epsilon)


# %% burn-in wrong: negative terms are kept
def burn_in(tau, lag, epsilon):
    return next(t for t in range(tau.max()) if np.ceil((tau - lag - t) / lag).mean() <= epsilon)


# %% burn-in wrong: an average equal to epsilon is refused
def burn_in(tau, lag, epsilon):
    bounds = (np.maximum(0, np.ceil((tau - lag - t) / lag)).mean() for t in range(tau.max() + 1))
    return next(t for t, bound in enumerate(bounds) if bound < epsilon)


# %% second-choice right: line the arrays up, and use one position
def choose_both(a, b, n, rng):
    both = sorted(set(a) & set(b))
    position = rng.integers(len(a), size=n)
    return tuple(np.array(both + sorted(set(c) - set(both)))[position] for c in (a, b))


# %% second-choice wrong: independent choices
def choose_both(a, b, n, rng):
    return rng.choice(a, n), rng.choice(b, n)


# %% second-choice wrong: one position, without lining the arrays up
def choose_both(a, b, n, rng):
    position = rng.integers(len(a), size=n)
    return np.sort(a)[position], np.sort(b)[position]


# %% second-choice wrong: always the first spare value
def choose_both(a, b, n, rng):
    i, spare = rng.choice(a, n), np.setdiff1d(b, a)
    return i, np.where(np.isin(i, b), i, spare[0] if len(spare) else -1)


# %% exact-mean right: sum the tail probabilities
def mean_meeting(N, k, D):
    mass, total = np.eye(D + 1)[D], 0.0
    d = np.arange(1, D + 1)
    two = (d - 1) ** 2 / (k * (N - k))
    one = d * (N - 2) / (k * (N - k)) - 2 * two
    while mass[1:].sum() > 1e-13:
        total += mass[1:].sum()
        apart = mass[1:].copy()
        mass[1:] -= apart * (one + two)
        mass[:-1] += apart * one
        mass[:-2] += (apart * two)[1:]
    return total


# %% exact-mean wrong: the gap falls one at a time, at the mean rate
def mean_meeting(N, k, D):
    return sum(k * (N - k) / (d * (N - 2)) for d in range(1, D + 1))


# %% exact-mean wrong: the chains never undo each other's move
def mean_meeting(N, k, D):
    before, mean = 0.0, 0.0
    for d in range(1, D + 1):
        a, b = d / (N - k), d / k
        q1, q2 = a + b - 2 * a * b, a * b
        before, mean = mean, (1 + q1 * mean + q2 * before) / (q1 + q2)
    return mean


# %% exact-mean right: plain recursion
def mean_meeting(N, k, D):
    if D <= 0:
        return 0
    two = (D - 1) ** 2
    one = D * (N - 2 * D) + 2 * (D - 1)
    return (k * (N - k) + one * mean_meeting(N, k, D - 1) + two * mean_meeting(N, k, D - 2)) / (
        one + two
    )


# %% averaged right: give each difference its weight
def averaged(hx, hy, lag, first, last):
    total = hx[first : last + 1].sum()
    for s in range(first + lag, len(hx)):
        uses = sum(first <= t <= last for t in range(s - lag, -1, -lag))
        total += uses * (hx[s] - hy[s - lag])
    return total / (last - first + 1)


# %% averaged wrong: every difference is added, whatever the lag
def averaged(hx, hy, lag, first, last):
    return np.mean([hx[t] + (hx[lag:] - hy)[t:].sum() for t in range(first, last + 1)])


# %% averaged wrong: the first agreement of h is taken for the meeting
def averaged(hx, hy, lag, first, last):
    differences = hx[lag:] - hy
    differences[np.argmax(differences == 0) :] = 0
    return np.mean([hx[t] + differences[t::lag].sum() for t in range(first, last + 1)])


# %% averaged wrong: the last step is left out
def averaged(hx, hy, lag, first, last):
    return np.mean([hx[t] + (hx[lag:] - hy)[t::lag].sum() for t in range(first, last)])


# %% jumps right: the geometric law itself
def jump_meeting(w, x, y, n, rng):
    return rng.geometric(np.minimum(1, w / max(w[x], w[y])).mean(), n)


# %% jumps wrong: each chain has its own uniform
def jump_meeting(w, x, y, n, rng):
    x, y, tau = np.full(n, x), np.full(n, y), np.zeros(n, dtype=int)
    while (apart := x != y).any():
        tau += apart
        z, (u, v) = rng.integers(len(w), size=n), rng.random((2, n))
        x = np.where(apart & (u <= w[z] / w[x]), z, x)
        y = np.where(apart & (v <= w[z] / w[y]), z, y)
    return tau


# %% jumps wrong: the step at which they meet is not counted
def jump_meeting(w, x, y, n, rng):
    return rng.geometric(np.minimum(1, w / max(w[x], w[y])).mean(), n) - 1


# %% jumps wrong: the worst start is assumed
def jump_meeting(w, x, y, n, rng):
    return rng.geometric(w.mean() / w.max(), n)


# %% jumps wrong: a run is cut off after 100 steps
def jump_meeting(w, x, y, n, rng):
    return np.minimum(rng.geometric(np.minimum(1, w / max(w[x], w[y])).mean(), n), 100)


# %% jumps wrong: stops when the weights agree
def jump_meeting(w, x, y, n, rng):
    times = []
    for _ in range(n):
        a, b, t = x, y, 0
        while t == 0 or w[a] != w[b]:
            z, u = rng.integers(len(w)), rng.random()
            a = z if u <= w[z] / w[a] else a
            b = z if u <= w[z] / w[b] else b
            t += 1
        times.append(t)
    return times


# %% jumps right: the ratios keep the starting states, which gives the same law
def jump_meeting(w, x, y, n, rng):
    times = []
    for _ in range(n):
        a, b, t = x, y, 0
        while a != b:
            z, u = rng.integers(len(w)), rng.random()
            a = z if u <= w[z] / w[x] else a
            b = z if u <= w[z] / w[y] else b
            t += 1
        times.append(t)
    return times


# %% burn-in wrong: with a lag of 1, each pair counts once at most
def burn_in(tau, lag, epsilon):
    t = 0
    while True:
        counts = np.maximum(0, np.ceil((tau - lag - t) / lag))
        if np.mean(counts if lag > 1 else counts > 0) <= epsilon:
            return t
        t += 1


# %% burn-in right: each count is divided before they are added
def burn_in(tau, lag, epsilon):
    t = 0
    while sum(max(0, -((lag + t - end) // lag)) / len(tau) for end in tau) > epsilon:
        t += 1
    return t
