"""Exact linear algebra for tests."""

from fractions import Fraction
from math import gcd, lcm


def exact_rank(rows):
    """Return the rank over the rationals of a matrix of integers or fractions."""
    pivots = {}
    for given in rows:
        fractions = [Fraction(entry) for entry in given]
        scale = lcm(*(int(entry.denominator) for entry in fractions))
        row = [int(entry.numerator) * (scale // int(entry.denominator)) for entry in fractions]
        for column in range(len(row)):
            if not row[column]:
                continue
            if column not in pivots:
                pivots[column] = row
                break
            pivot = pivots[column]
            row = [a * pivot[column] - b * row[column] for a, b in zip(row, pivot, strict=True)]
            divisor = gcd(*row) or 1
            row = [entry // divisor for entry in row]
    return len(pivots)
