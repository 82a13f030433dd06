"""The paper's notation. Definitions are hypotheses, so examples test the library against them."""

from proofs_check.proofs.engine.language import (
    axis,
    eq,
    i,
    is_bit,
    j,
    least,
    n,
    norm2,
    omega,
    total,
)
from proofs_check.proofs.engine.sorts import NATURAL
from proofs_check.proofs.engine.terms import Term, symbol

v = symbol("v", i, axis)
c0, c = symbol("c0", j, axis), symbol("c", j, axis)
c_hat = symbol("c_hat", omega, j, axis)
member = symbol("member", i, j)  # 1 if point i is in C_j⁰, else 0
size = symbol("size", j)
phi_j, phi, k_c = symbol("phi_j", j), symbol("phi"), symbol("k_C")
cost_j, cost_0 = symbol("L_j", j), symbol("L0")
epsilon, delta = symbol("epsilon"), symbol("delta")
b = symbol("b", sort=NATURAL)


def cost(centers: Term) -> Term:
    """Equation (1.1)."""
    return total(i, least(j, norm2(v - centers))) / n


def cluster_cost(centers: Term, part: Term = member) -> Term:
    return total(i, part * norm2(v - centers)) / n


def partition_cost(centers: Term, part: Term = member) -> Term:
    """The cost when every point stays in the given part, nearest or not."""
    return total(j, cluster_cost(centers, part))


def shift(centers: Term) -> Term:
    """(1/n) Σ |C_j⁰| ‖c_j − y_j‖², which is W at the estimated centres."""
    return total(j, size / n * norm2(c - centers))


def is_partition(part: Term) -> tuple[Term, Term]:
    return is_bit(part), eq(total(j, part), 1)


BIT, ONE_CLUSTER = is_partition(member)
NEAREST = eq(member, 1).implies(eq(norm2(v - c0), least(j, norm2(v - c0))))
SIZE = eq(size, total(i, member))
NONEMPTY = size >= 1
MEAN = eq(size * c, total(i, member * v))
PHI_J = eq(phi_j, cluster_cost(c))
PHI = eq(phi, total(j, phi_j))
K_C = eq(k_c, n / least(j, size))
COST_J = eq(cost_j, cluster_cost(c0))
COST_0 = eq(cost_0, cost(c0))
EPSILON = epsilon > 0
DELTA = (delta > 0) & (delta < 1)

# Any partition with its means. It need not be that of the nearest centres unless NEAREST says so.
CLUSTERS = (BIT, ONE_CLUSTER, SIZE, MEAN, PHI_J, PHI)
