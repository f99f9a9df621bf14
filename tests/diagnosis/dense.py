"""Slow twins of the analysis: finite differences, dense SVD and brute force."""

import numpy as np


def difference_jacobian(system, position):
    step, columns = 1e-6 * system.size, []
    for slot in np.flatnonzero(system.free):
        nudge = np.zeros(len(position))
        nudge[slot] = step
        ahead, behind = (system.evaluator.residuals(position + s * nudge) for s in (1, -1))
        columns.append((ahead - behind) / (2 * step))
    return np.array(columns).T


def matrix(rows):
    """Sparse rows as a dense matrix over the slots that they use."""
    slots = {slot: index for index, slot in enumerate({slot for row in rows for slot in row})}
    dense = np.zeros((len(rows), len(slots)))
    for index, row in enumerate(rows):
        dense[index, [slots[slot] for slot in row]] = list(row.values())
    return dense


def rank(dense, tolerance=1e-7):
    return int(np.linalg.matrix_rank(dense, tol=tolerance)) if dense.size else 0


def are_dependent(analysis, constraints):
    rows = [analysis.here.rows[row] for row in analysis.system.rows_under(constraints)]
    return rank(matrix(rows)) < len(rows)


def is_minimal_dependent(analysis, constraints):
    subsets = ([other for other in constraints if other != number] for number in constraints)
    return are_dependent(analysis, constraints) and not any(
        are_dependent(analysis, subset) for subset in subsets
    )


def _projected(system, start):
    """The nearest solution, by dense Gauss-Newton steps, or None."""
    position, evaluator = start.copy(), system.evaluator
    for _ in range(80):
        entries, weights = evaluator.jacobian(position)
        errors = evaluator.residuals(position) * weights
        if np.abs(errors).max(initial=0.0) < 1e-13 * system.size:
            return position
        jacobian = np.zeros((len(errors), len(position)))
        jacobian[evaluator.entry_rows, evaluator.entry_slots] = entries
        jacobian *= weights[:, None]
        left, strengths, right = np.linalg.svd(jacobian, full_matrices=False)
        # Damping by the error keeps a nearly dependent row from throwing the sketch far off.
        damping = np.linalg.norm(errors) / system.size
        position -= (errors @ left * strengths / (strengths**2 + 0.1 * damping)) @ right
    return None


def finite_dof(system, seed=0):
    """The dimension of the solutions that real, small motions reach."""
    rng = np.random.default_rng(seed)

    def moved(position, share):
        shake = rng.normal(0, share * system.size, len(position)) * system.free
        return _projected(system, position + shake)

    dimensions = []
    for _ in range(3):
        # Off the drawn position the solutions are smooth, so a cloud of them is flat.
        base = moved(system.drawn, 1e-2)
        cloud = [] if base is None else [moved(base, 1e-4) for _ in range(sum(system.free) + 8)]
        if cloud and all(point is not None for point in cloud):
            dimensions.append(rank(np.array(cloud) - base, 2e-5 * system.size))
    # A cloud that straddles two branches looks thicker than either, so the majority decides.
    return sorted(dimensions)[1] if len(dimensions) == 3 else None
