# %% first-or-last right: bisect the unnormalised sums
def invert(w, u):
    sums = np.cumsum(w)
    return np.searchsorted(sums, u * sums[-1], side="right")


# %% first-or-last right: subtract weights, and fall back on the last possible outcome
def invert(w, u):
    x = u * sum(w)
    for i, weight in enumerate(w):
        if x < weight:
            return i
        x -= weight
    return np.flatnonzero(w)[-1]


# %% first-or-last wrong: the test is not strict
def invert(w, u):
    sums = np.cumsum(w)
    return min(i for i in range(len(w)) if u <= sums[i] / sums[-1])


# %% first-or-last wrong: the cdf can end short of 1
def invert(w, u):
    F = np.cumsum(w) / np.sum(w)
    return min(i for i in range(len(w)) if u < F[i])


# %% first-or-last wrong: falls back on the last outcome, whatever its weight
def invert(w, u):
    return min(np.searchsorted(np.cumsum(w) / np.sum(w), u, side="right"), len(w) - 1)


# %% first-or-last wrong: the weights are taken to be probabilities
def invert(w, u):
    return np.searchsorted(np.cumsum(w), u, side="right")


# %% first-or-last wrong: a small margin guards the end, and shifts every boundary
def invert(w, u):
    return np.searchsorted(np.cumsum(w) + 1e-12, u * np.sum(w), side="right")


# %% read-alias right: add.at
def alias_law(height, alias):
    mass = height.copy()
    np.add.at(mass, alias, 1 - height)
    return list(mass / mass.sum())


# %% read-alias wrong: a repeated index is added once
def alias_law(height, alias):
    mass = height.copy()
    mass[alias] += 1 - height
    return mass / len(mass)


# %% read-alias wrong: the aliases are ignored
def alias_law(height, alias):
    return height / height.sum()


# %% grid right: rejection from uniform cells
def sample_grid(w, n, rng):
    rows = []
    while len(rows) < n:
        x = rng.integers(0, w.shape, (n, w.ndim))
        rows.extend(x[rng.random(n) * w.max() < w[tuple(x.T)]])
    return rows[:n]


# %% grid wrong: digits come off in the wrong order
def sample_grid(w, n, rng):
    i = np.searchsorted(np.cumsum(w), rng.random(n) * w.sum())
    x = np.empty((n, w.ndim), dtype=int)
    for axis in range(w.ndim):
        i, x[:, axis] = np.divmod(i, w.shape[axis])
    return x


# %% grid wrong: each coordinate comes from its margin
def sample_grid(w, n, rng):
    margins = [np.moveaxis(w, k, 0).reshape(w.shape[k], -1).sum(axis=1) for k in range(w.ndim)]
    return np.transpose([m.cumsum().searchsorted(rng.random(n) * w.sum()) for m in margins])


# %% grid wrong: counts are expanded in order
def sample_grid(w, n, rng):
    counts = rng.multinomial(n, w.ravel() / w.sum())
    return np.repeat(list(np.ndindex(w.shape)), counts.astype(np.intp), axis=0)


# %% grid wrong: choice does the work
def sample_grid(w, n, rng):
    return rng.choice(list(np.ndindex(w.shape)), n, p=w.ravel() / w.sum())


# %% grid wrong: the weights are read in the order of memory
def sample_grid(w, n, rng):
    F = np.cumsum(w.ravel(order="K"))
    at = np.searchsorted(F / F[-1], rng.random(n), side="right")
    out = np.empty((n, w.ndim), int)
    for axis in reversed(range(w.ndim)):
        at, out[:, axis] = np.divmod(at, w.shape[axis])
    return out


# %% grid wrong: evenly spread draws, in random order
def sample_grid(w, n, rng):
    F = np.cumsum(w)
    u = (rng.permutation(n) + rng.random(n)) / n
    return np.array(list(np.ndindex(w.shape)))[np.searchsorted(F / F[-1], u, side="right")]


# %% one-uniform right: subtract the left sum
def walk(tree, u):
    j, x = 0, u * tree[0][0]
    for level in range(len(tree) - 1):
        if x >= (left := tree[level + 1][j]):
            j, x = j + 2**level, x - left
    return j


# %% one-uniform wrong: only one branch is stretched
def walk(tree, u):
    j = 0
    for level in range(len(tree) - 1):
        rho = tree[level + 1][j + 2**level] / tree[level][j]
        if u < rho:
            j, u = j + 2**level, u / rho
    return j


# %% one-uniform wrong: u is doubled, as if every share were a half
def walk(tree, u):
    j = 0
    for level in range(len(tree) - 1):
        if u < tree[level + 1][j + 2**level] / tree[level][j]:
            j += 2**level
        u = 2 * u % 1
    return j


# %% one-uniform wrong: fresh numbers from another generator
def walk(tree, u):
    return np.random.default_rng().choice(len(tree[-1]), p=tree[-1] / tree[0][0])


# %% one-uniform wrong: u seeds a generator, which makes more numbers
def walk(tree, u):
    return np.random.default_rng(int(u * 2**53)).choice(len(tree[-1]), p=tree[-1] / tree[0][0])


# %% new-weight right: follow the remainders upwards
def set_weight(tree, i, weight):
    tree[-1][i] = weight
    for below, above in zip(tree[:0:-1], tree[-2::-1], strict=True):
        i %= len(above)
        above[i] = below[i :: len(above)].sum()
    return tree


# %% new-weight wrong: the difference is added
def set_weight(tree, i, weight):
    change = weight - tree[-1][i]
    for level in tree[:-1]:
        level[i % len(level)] += change
    tree[-1][i] = weight
    return tree


# %% new-weight wrong: the tree is rebuilt
def set_weight(tree, i, weight):
    tree[-1][i] = weight
    return sum_tree(tree[-1])


# %% new-weight wrong: neighbours are taken to be siblings
def set_weight(tree, i, weight):
    tree[-1][i] = weight
    for level in reversed(range(len(tree) - 1)):
        i //= 2
        tree[level][i] = tree[level + 1][2 * i] + tree[level + 1][2 * i + 1]
    return tree


# %% new-weight wrong: a copy is repaired
def set_weight(tree, i, weight):
    tree = [level.copy() for level in tree]
    tree[-1][i] = weight
    for level in reversed(range(len(tree) - 1)):
        tree[level][i % 2**level] = tree[level + 1][i % 2**level :: 2**level].sum()
    return tree


# %% new-weight wrong: every level is rebuilt in place
def set_weight(tree, i, weight):
    tree[-1][i] = weight
    tree[:] = sum_tree(tree[-1])
    return tree


# %% new-weight wrong: a small change is taken for none
def set_weight(tree, i, weight):
    if np.isclose(tree[-1][i], weight):
        return tree
    tree[-1][i] = weight
    for level in reversed(range(len(tree) - 1)):
        j = i % 2**level
        tree[level][j] = tree[level + 1][j] + tree[level + 1][j + 2**level]
    return tree


# %% one-uniform right: subtracts masses, and a tie goes left
def walk(tree, u):
    j, mass = 0, u * tree[0][0]
    for level in range(1, len(tree)):
        left, right = tree[level][j], tree[level][j + 2 ** (level - 1)]
        if mass > left and right > 0:
            mass -= left
            j += 2 ** (level - 1)
    return j


# %% one-uniform wrong: fresh numbers from the generator of the set-up cell
def walk(tree, u):
    j = 0
    for level in range(len(tree) - 1):
        if rng.random() < tree[level + 1][j + 2**level] / tree[level][j]:
            j += 2**level
    return j


# %% first-or-last wrong: u is rounded to ten decimals
def invert(w, u):
    sums = np.cumsum(w)
    return np.searchsorted(sums / sums[-1], min(round(u, 10), 1 - 2**-53), side="right")


# %% new-weight right: a change below 1e-13 is none, which the stated range allows
def set_weight(tree, i, weight):
    if abs(tree[-1][i] - weight) > 1e-13:
        tree[-1][i] = weight
        for level in range(len(tree) - 1):
            tree[level][i % 2**level] = tree[-1][i % 2**level :: 2**level].sum()
    return tree
