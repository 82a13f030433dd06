"""k-means from start to certified finish, by uniform samples whose size does not depend on n."""

from reference.fitting.certificate import Certificate, certify
from reference.fitting.fit import fit
from reference.fitting.schedule import Fit

__all__ = ["Certificate", "Fit", "certify", "fit"]
