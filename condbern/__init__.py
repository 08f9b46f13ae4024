"""Rejection sampling, the conditional Bernoulli law, binary sampling and couplings.

Each module opens by explaining its method, and names the chapter of the book that proves it.
Sliders and statistical checks are in :mod:`condbern.teaching`.
"""

from condbern.bernoulli.fitting import inclusion_from_sizes
from condbern.bernoulli.law import ConditionalBernoulli
from condbern.bernoulli.poisson_binomial import PoissonBinomial
from condbern.bernoulli.rqmc import rqmc_sample
from condbern.bernoulli.swap import Chains, swap_chain
from condbern.coupling.chains import NotMet, meeting_times, tv_upper_bound
from condbern.coupling.coupled_rejection import coupled_rejection
from condbern.coupling.gaussians import couple_gaussians
from condbern.coupling.pairs import Pairs
from condbern.coupling.tails import couple_normal_tails
from condbern.coupling.thorisson import thorisson
from condbern.diagnostics import effective_sample_size, total_variation
from condbern.discrete.alias import AliasSampler
from condbern.discrete.binary import BinarySampler
from condbern.discrete.inversion import InverseSampler
from condbern.negative_binomial import negative_binomial_bound, sample_negative_binomial
from condbern.regions import sample_region
from condbern.rejection import (
    Accepted,
    BudgetExceeded,
    rejection_sample,
    sample_given,
    sample_normal_tail,
)

__version__ = "0.3.0"

__all__ = [
    "Accepted",
    "AliasSampler",
    "BinarySampler",
    "BudgetExceeded",
    "Chains",
    "ConditionalBernoulli",
    "InverseSampler",
    "NotMet",
    "Pairs",
    "PoissonBinomial",
    "couple_gaussians",
    "couple_normal_tails",
    "coupled_rejection",
    "effective_sample_size",
    "inclusion_from_sizes",
    "meeting_times",
    "negative_binomial_bound",
    "rejection_sample",
    "rqmc_sample",
    "sample_given",
    "sample_negative_binomial",
    "sample_normal_tail",
    "sample_region",
    "swap_chain",
    "thorisson",
    "total_variation",
    "tv_upper_bound",
]
