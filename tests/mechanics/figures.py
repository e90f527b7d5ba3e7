"""What the `test_figures.py` files share. They pin each method's constants, and need no file from outside.

No expected figure comes from toughdb. Each is printed in the source named beside it, or is *worked*: computed
from the method's equations by a separate script that imports nothing of toughdb. That catches a slip in the
code, but not one in the equations as we have them. Never replace a figure with toughdb's own output.
The inputs are synthetic unless a source is named. A threshold is tried on both of its sides.
"""

from pytest import approx


def worked(figures):
    """Figures of nine digits, held closely enough to feel the last digit of any constant."""
    return approx(figures, rel=2e-8)
