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
