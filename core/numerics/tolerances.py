"""The small numbers that several parts share, largest first, each with its reason.

All are shares of something: of the subject's size, of a row of length 1, or of the largest of
some numbers. So none changes with scale. A number that serves one algorithm stays beside it.
"""

#: A share this large is part of the matter, and a smaller one a side effect. Also the least pivot
#: that an elimination takes without a closer look, and the least movement that a user would see.
SIGNIFICANT = 1e-3
#: An angle's row counts as at least this long, over the size. Weighted up from less, its noise
#: would count.
LEAST_ANGULAR_ROW = 1e-4
#: A row is new to an echelon if more than this is left of it. It is well above ``DEPENDENT``,
#: because such rows come from second derivatives or from constraints that hold only roughly.
NEW_ROW = 1e-5
#: Second derivatives are central differences of first ones, over this share of an equation's
#: span. It balances the error of truncation against that of rounding.
DIFFERENCE_STEP = 1e-5
#: A velocity below this, beside free slots at a speed of about 1, is standing still. Numbers that
#: such velocities or a solved position give count as equal within it.
STILL = 1e-6
#: Equations agree to within this share of the size. Files and other solvers are more exact.
TOLERANCE = 1e-7
#: A combination of rows with less than this left of it is a stress. It is the same number, as a
#: position that is off by ``TOLERANCE`` turns a row by about as much.
DEPENDENT = TOLERANCE
#: A length below this share of the size has collapsed, and any other number this small is zero.
COLLAPSED = 1e-9
#: What a sum of a few thousand rounded terms can leave of zero.
NOISE = 1e-12
#: First derivatives are imaginary parts after this step, whose square is lost in rounding.
COMPLEX_STEP = 1e-90
#: Added to a divisor that may be exactly zero.
TINY = 1e-300
