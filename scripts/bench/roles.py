"""Limits and starts on sets of users and permissions. Each result is recounted here."""

import base64
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from runner import corpus, report, run

Grid = NDArray[np.bool_]
Pairs = list[tuple[int, int]]

SETS = ["apj", "americas_small", "americas_large", "PLAIN_small_05", "PLAIN_small_08", "PLAIN_medium_01", "PLAIN_medium_03"]
SETS += ["PLAIN_medium_05", "PLAIN_large_01", "PLAIN_large_03", "COMP_01.1", "COMP_02.1", "RW_01"]
MOST_BLOCKS = 4096


def read(file: Path) -> Grid:
    cells = np.loadtxt(file, dtype=int)[:, :2] - 1
    grid = np.zeros(cells.max(0) + 1, bool)
    grid[tuple(cells.T)] = True
    return grid


def written(grid: Grid) -> Path:
    """The Tensor Toolbox's list, which states its shape."""
    cells = np.argwhere(grid) + 1
    header = f"sptensor\n2\n{grid.shape[0]} {grid.shape[1]}\n{len(cells)}"
    np.savetxt("roles.tns", cells, fmt="%d %d 1", header=header, comments="")
    return Path("roles.tns")


def factors(result: dict[str, Any]) -> list[Grid]:
    """User by role, and role by permission."""
    nodes = result["network"]["nodes"]
    packed = [np.frombuffer(base64.b64decode(node["bits"]), np.uint8) for node in nodes]
    shapes = [node["shape"] for node in nodes]
    return [np.unpackbits(bits, count=math.prod(shape)).reshape(shape) > 0 for bits, shape in zip(packed, shapes, strict=True)]


def keeps_to(result: dict[str, Any], grid: Grid, most: int, least: int, apart: Pairs) -> bool:
    """Whether it is exact, within the limits, and without an idle assignment."""
    users, roles = factors(result)
    for row, own in zip(grid, users, strict=True):
        grants = roles[own].sum(0)
        if ((grants > 0) != row).any() or not roles[own][:, grants == 1].any(1).all():
            return False
    clashes = any((roles[:, one] & roles[:, other]).any() for one, other in apart)
    return bool(users.sum(1).max() <= most and users.sum(0).min() >= least and not clashes)


def greedy(grid: Grid, most: int, least: int, apart: Pairs) -> tuple[int, int]:
    """Roles and assignments. What the user with the fewest open permissions lacks becomes a role, as far as the
    limits allow, and goes to all whom it fits and helps. Towards `least`, it counts every user whom it fits."""
    rows, copies = np.unique(grid[grid.any(1)], axis=0, return_counts=True)
    lacking, seats, roles = rows.copy(), np.zeros(len(rows), int), 0
    open_counts = lacking.sum(1)
    while open_counts.any():
        wanted = np.flatnonzero(lacking[np.argmin(np.where(open_counts > 0, open_counts, grid.size))])
        role: list[int] = []
        fits = np.arange(len(rows))
        for permission in wanted.tolist():
            holders = fits[rows[fits, permission]]
            clashes = any(permission in pair and sum(pair) - permission in role for pair in apart)
            if copies[holders].sum() >= least and not clashes:
                role, fits = [*role, permission], holders
        gains = lacking[fits[:, None], role].sum(1)
        takes = (gains > 0) & ((seats[fits] < most - 1) | (gains == open_counts[fits]))
        lacking[fits[takes, None], role] = False
        open_counts[fits[takes]] -= gains[takes]
        seats[fits[takes]] += 1
        roles += 1
    return roles, int(seats @ copies)


def cases(grid: Grid) -> Iterator[tuple[str, Grid, int, int, Pairs]]:
    anything = grid.shape[1]
    yield "none", grid, anything, 1, []
    for most in (8, 4, 2):
        yield f"{most} a user", grid, most, 1, []
    # No exact cover gives a rarer permission a role of five users, so those are granted directly.
    common = grid & (grid.sum(0) >= 5)
    yield "none, without rare permissions", common, anything, 1, []
    yield "5 users a role, without rare permissions", common, anything, 5, []
    popular = np.argsort(-grid.sum(0), kind="stable")[:60].tolist()
    together = Counter({(one, other): int((grid[:, one] & grid[:, other]).sum()) for one, other in itertools.combinations(popular, 2)})
    yield "the 10 commonest pairs apart", grid, anything, 1, [pair for pair, _ in together.most_common(10)]


def limits() -> None:
    """`--rank exact` under each limit, against a greedy search. It writes limits.csv's rows."""
    for name in SETS:
        if not (file := corpus(f"covers/{name}.tns.gz")):
            return
        for limit, grid, most, least, apart in cases(read(file)):
            options = [f"--most-per-row {most}"] * (most < grid.shape[1]) + [f"--least-rows {least}"] * (least > 1)
            options += [f"--apart {one + 1},{other + 1}" for one, other in apart]
            baseline = greedy(grid, most, least, apart)
            if baseline[0] > MOST_BLOCKS and most < grid.shape[1]:
                print(f"skipped {name}, {limit}: the greedy search needs {baseline[0]} roles, above the limit", flush=True)
                continue
            found = run(written(grid), " ".join(["--rank exact", *options]))
            users = factors(found.result)[0]
            figures = [users.shape[1], found.result["lower_bound"], users.sum(), *baseline]
            measured = "{} roles (at least {}) and {} assignments, against {} and {}".format(*figures)
            holds = keeps_to(found.result, grid, most, least, apart) and users.shape[1] <= baseline[0]
            report(f"{name}, {limit}", f"{measured}; {found.seconds:.1f} s", holds)


def drifted(grid: Grid, kind: str) -> Grid:
    """With 1% of the ones gone and as many new: at random, or as users take on a colleague's permissions."""
    random, later = np.random.default_rng(1), grid.copy()
    if kind == "cells":
        for value in (True, False):
            later.flat[random.choice(np.flatnonzero(grid == value), int(grid.sum()) // 200, replace=False)] = not value
    else:
        movers = random.choice(len(grid), max(len(grid) // 100, 1), replace=False)
        later[movers] = grid[random.choice(len(grid), len(movers))]
    return later


def columns_by_number(result: dict[str, Any]) -> dict[int, Grid]:
    users, roles = factors(result)
    if "revision" in result:
        return dict(zip(result["revision"]["numbers"], roles, strict=False))
    order = range(len(roles))
    if "groups" not in result:
        sides = [(np.flatnonzero(rows).tolist(), np.flatnonzero(role).tolist()) for rows, role in zip(users.T, roles, strict=True)]
        sizes = [len(rows) * len(role) for rows, role in sides]
        is_line = [min(map(len, own)) == 1 and size > 14 for own, size in zip(sides, sizes, strict=True)]
        return {number: roles[role] for number, role in enumerate(sorted(order, key=lambda role: (is_line[role], -sizes[role], sides[role])), 1)}
    return {role + 1: roles[role] for role in order}


def cost(result: dict[str, Any], options: str) -> float:
    """What a run with these options lowers. Groups have no cost, and show their errors."""
    if "exact" in options:
        return len(factors(result)[1])
    return float(result["fit"]["weight"] * result["fit"]["missed"] + result["fit"]["false"])


def drift() -> None:
    """A run from last quarter's result, against a fresh one, after 1% has changed."""
    settings = ["--network matrix --rank 30", "--rank exact", "--aim groups"]
    for name, options in itertools.product(["americas_small", "americas_large", "apj", "PLAIN_medium_01"], settings):
        if not (file := corpus(f"covers/{name}.tns.gz")):
            return
        grid = read(file)
        before = columns_by_number(run(written(grid), options).result)
        Path("result.json").rename("start.json")
        for kind in ("cells", "users"):
            later = written(drifted(grid, kind))
            fresh, started = run(later, options), run(later, "--start start.json")
            after = columns_by_number(started.result)
            stayed = sum(number in after and (role & after[number]).sum() >= 0.8 * role.sum() for number, role in before.items())
            ratio, time = cost(started.result, options) / max(cost(fresh.result, options), 1), started.seconds / fresh.seconds
            measured = f"{stayed} of {len(before)} stayed, at {ratio:.3f}x the cost and {time:.2f}x the time of {fresh.seconds:.2f} s"
            report(f"{name}, {options}, drifting {kind}", measured, stayed >= 0.9 * len(before) and ratio <= 1.05 and time < 1)
