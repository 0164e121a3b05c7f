"""Compute second-moment partial factors, after Cornell. CoVs run along the first axis."""

from dataclasses import dataclass

import numpy as np

from betaform.numerics import Array, floats, quiet


def total(covs: Array) -> Array:
    """Return the CoV of a product of independent components, to first order: √ΣV_i²."""
    return floats(np.sqrt(np.square(covs).sum(axis=0)))


def second_moment_beta(theta: float, cov_r: float, cov_s: float) -> float:
    """Return Cornell's index for the central safety factor θ: (θ − 1)/√(θ²V_R² + V_S²)."""
    return float((theta - 1) / np.hypot(theta * cov_r, cov_s))


@quiet
def central_factor(beta: float, cov_r: Array, cov_s: Array) -> Array:
    """Return the central safety factor θ for this second-moment β, or NaN where β·V_R ≥ 1."""
    root = np.sqrt(cov_r**2 + cov_s**2 - (beta * cov_r * cov_s) ** 2)
    return floats(np.where(beta * cov_r < 1, (1 + beta * root) / (1 - (beta * cov_r) ** 2), np.nan))


@quiet
def separation(x: Array, y: Array) -> Array:
    """Return the factor a with which √(x² + y²) = a·(x + y)."""
    return floats(np.where(x + y > 0, np.hypot(x, y) / (x + y), 1.0))


def linear_weights(covs: Array) -> Array:
    """Return the c_i with which √ΣV_i² = Σ c_i·V_i, separating one component at a time."""
    rest = np.sqrt(np.cumsum(np.square(covs)[::-1], axis=0))[::-1]
    steps = np.concatenate([separation(covs[:-1], rest[1:]), np.ones_like(covs[:1])])
    return floats(np.cumprod(steps, axis=0))


@dataclass(frozen=True)
class Split:
    """A split is a central safety factor θ, with each component's K and partial factor."""

    theta: Array
    k: Array
    factors: Array  # they multiply to θ


@quiet
def split(beta: float, covs: Array, resists: Array) -> Split:
    """Compute the exact K_i and θ_i. `resists` flags the components of the resistance."""
    cov_r, cov_s = total(covs[resists]), total(covs[~resists])
    theta = central_factor(beta, cov_r, cov_s)
    overall = np.where(np.isnan(theta), np.nan, separation(theta * cov_r, cov_s))
    k, factors = np.empty(covs.shape), np.empty(covs.shape)
    for own, sign in ((resists, -1.0), (~resists, 1.0)):
        weights = overall * linear_weights(covs[own])
        terms = beta * weights * covs[own]
        k[own] = weights / (1 + sign * (np.cumsum(terms, axis=0) - terms))
        factors[own] = (1 + sign * k[own] * beta * covs[own]) ** sign
    return Split(theta, k, factors)


def simplified(beta: float, covs: Array, k: float) -> Array:
    """Return each component's factor by the simplified rule, 1 + K·β·V."""
    return floats(1 + k * beta * covs)


def best_k(beta: float, covs: Array, exact: Array) -> float:
    """Fit the one K with the least sum of squares of ln(simplified θ/exact θ)."""
    k = 0.6
    for _ in range(30):
        factors = simplified(beta, covs, k)
        miss, slope = np.log(factors.prod(axis=0) / exact), (beta * covs / factors).sum(axis=0)
        step = float(miss @ slope / (slope @ slope))
        k = max(k - step, k / 2)
        if abs(step) < 1e-7:
            break
    return k
