"""The nine programs as a user of JAX writes them. Reads a case as JSON, checks against it, and prints the seconds of a gradient."""

import json
import os
import sys
import time

os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jax.scipy.special import logsumexp

jax.config.update("jax_enable_x64", True)


def numbers(record):
    """The numbers of a struct or a list of them, in the order of their fields."""
    if isinstance(record, dict):
        return np.hstack([numbers(field) for field in record.values()])
    return np.array([numbers(item) for item in record]) if isinstance(record, list) else record


def mixture(points, components, gamma, freedom):
    points = np.array(points)
    d = points.shape[1]
    columns, rows = np.triu_indices(d, 1)

    def f(x):
        weights, means, diagonals, triangles = jnp.split(x, np.cumsum([1, d, d]) * components)
        diagonals = diagonals.reshape(components, d)
        factors = (jnp.exp(diagonals)[:, :, None] * np.eye(d)).at[:, rows, columns].set(triangles.reshape(components, -1))
        z = jnp.einsum("krc,knc->knr", factors, points[None] - means.reshape(components, 1, d))
        scores = (weights + diagonals.sum(1))[:, None] - 0.5 * (z * z).sum(2)
        prior = freedom * diagonals.sum() - 0.5 * gamma**2 * (factors * factors).sum()
        return logsumexp(scores, 0).sum() - len(points) * logsumexp(weights) + prior

    return f


def hand(bones, vertices, weights, touches):
    def affine(rigid):
        return np.vstack([np.column_stack([rigid[:9].reshape(3, 3), rigid[9:]]), [0, 0, 0, 1]])

    def about(angle, i, j):
        c, s = jnp.cos(angle), jnp.sin(angle)
        return jnp.eye(4).at[[i, i, j, j], [i, j, i, j]].set(jnp.array([c, -s, s, c]))

    rest, unbind = (np.array([affine(numbers(bone[part])) for bone in bones]) for part in ("Rest", "Unbind"))
    vertices = np.column_stack([numbers(vertices), np.ones(len(vertices))])
    weights, touches = np.array(weights), numbers(touches)
    corners = touches[:, :3].astype(int)

    def f(x):
        world = []
        for bone, local in zip(bones, rest):
            if bone["Spread"] >= 0:
                local = local @ about(x[bone["Spread"]], 0, 1)
            if bone["Bend"] >= 0:
                local = local @ about(x[bone["Bend"]], 1, 2)
            world.append(local if bone["Parent"] < 0 else world[bone["Parent"]] @ local)
        blended = (weights @ (jnp.stack(world) @ unbind)[:, :3].reshape(-1, 12)).reshape(-1, 3, 4)
        angle = jnp.linalg.norm(x[:3])
        cross = jnp.cross(jnp.eye(3), x[:3] / angle)
        turn = jnp.eye(3) + jnp.sin(angle) * cross + (1 - jnp.cos(angle)) * cross @ cross
        skin = (blended * vertices[:, None]).sum(2) @ turn.T + x[3:6]
        u, w = x[26::2, None], x[27::2, None]
        miss = touches[:, 3:] - (u * skin[corners[:, 0]] + w * skin[corners[:, 1]] + (1 - u - w) * skin[corners[:, 2]])
        return (miss * miss).sum()

    return f


def k_means(points):
    points = np.array(points)

    def f(x):
        centres = x.reshape(-1, points.shape[1])
        distances = (points * points).sum(1)[:, None] - 2 * points @ centres.T + (centres * centres).sum(1)
        return distances.min(1).sum()

    return f


def soft_max():
    return logsumexp


def cascade(steps):
    h = 2 / steps

    def f(rates):
        def slope(y):
            return rates * jnp.concatenate([jnp.ones(1), y[:-1]])

        def step(y, _):
            k1 = slope(y)
            k2 = slope(y + h / 2 * k1)
            k3 = slope(y + h / 2 * k2)
            return y + h / 6 * (k1 + 2 * (k2 + k3) + slope(y + h * k3)), None

        return jax.lax.scan(step, jnp.zeros_like(rates), length=steps)[0][-1]

    return f


def kalman(readings, dt):
    def f(p):
        move = jnp.array([[1, 0, dt, 0], [0, 1, 0, dt], [-dt * p[0], dt * p[2], 1 - dt * p[3], 0], [dt * p[2], -dt * p[1], 0, 1 - dt * p[3]]])
        process, noise = jnp.diag(jnp.exp(p[4:8])), jnp.diag(jnp.exp(p[8:]))

        def step(belief, reading):
            state, covariance = move @ belief[0], move @ belief[1] @ move.T + process
            surprise, s = reading - state[:2], covariance[:2, :2] + noise
            determinant = s[0, 0] * s[1, 1] - s[0, 1] * s[1, 0]
            inverse = jnp.array([[s[1, 1], -s[0, 1]], [-s[1, 0], s[0, 0]]]) / determinant
            gain = covariance[:, :2] @ inverse
            return (state + gain @ surprise, covariance - gain @ covariance[:2]), jnp.log(determinant) + surprise @ inverse @ surprise

        return 0.5 * jax.lax.scan(step, (jnp.zeros(4), jnp.eye(4)), np.array(readings))[1].sum()

    return f


def process(inputs, targets):
    inputs, targets = np.array(inputs), np.array(targets)
    n, d = inputs.shape

    def f(p):
        z = (inputs[:, None] - inputs[None]) * jnp.exp(-p[:d])
        factor = jnp.linalg.cholesky(jnp.exp(2 * p[d] - 0.5 * (z * z).sum(2)) + jnp.exp(2 * p[d + 1]) * jnp.eye(n))
        whitened = solve_triangular(factor, targets, lower=True)
        return 0.5 * whitened @ whitened + jnp.log(jnp.diag(factor)).sum()

    return f


def wave(size, pulse, traces):
    def f(speed):
        square = speed.reshape(size, size)[1:-1, 1:-1] ** 2

        def step(fields, given):
            previous, u = fields
            laplacian = u[:-2, 1:-1] + u[2:, 1:-1] + u[1:-1, :-2] + u[1:-1, 2:] - 4 * u[1:-1, 1:-1]
            following = jnp.pad((2 * u - previous)[1:-1, 1:-1] + square * laplacian, 1).at[size // 2, size // 2].add(given[0])
            return (u, following), ((following[1] - given[1]) ** 2).sum()

        return jax.lax.scan(step, (jnp.zeros((size, size)),) * 2, (np.array(pulse), np.array(traces)))[1].sum()

    return f


def spline(knots, times, readings):
    knots, times, readings = np.array(knots), np.array(times), np.array(readings)
    gaps = np.diff(knots)
    k = np.clip(np.searchsorted(knots, times, "right") - 1, 0, len(gaps) - 1)
    b = (times - knots[k]) / gaps[k]
    a = 1 - b
    inverse = np.linalg.inv(np.diag(2 * (gaps[:-1] + gaps[1:])) + np.diag(gaps[1:-1], 1) + np.diag(gaps[1:-1], -1))

    def f(y):
        m = jnp.pad(inverse @ (6 * jnp.diff(jnp.diff(y) / gaps)), 1)
        fit = a * y[k] + b * y[k + 1] + (a**3 - a) * gaps[k] ** 2 / 6 * m[k] + (b**3 - b) * gaps[k] ** 2 / 6 * m[k + 1]
        return ((fit - readings) ** 2).sum()

    return f


def main():
    case = json.load(sys.stdin)
    evaluate = jax.jit(jax.value_and_grad(globals()[sys.argv[1].replace("-", "_")](**case["data"])))
    x = jnp.array(case["x"])
    value, gradient = evaluate(x)
    np.testing.assert_allclose(value, case["value"], rtol=1e-9)
    np.testing.assert_allclose(gradient, case["gradient"], atol=1e-8 * np.abs(gradient).max())

    def seconds(repeats):
        start = time.perf_counter()
        for _ in range(repeats):
            jax.block_until_ready(evaluate(x))
        return (time.perf_counter() - start) / repeats

    repeats = max(1, int(0.02 / seconds(3)))
    print(np.median([seconds(repeats) for _ in range(9)]))


main()
