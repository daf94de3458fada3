"""Sample-size planning for the Wilcoxon-Mann-Whitney test.

The names here are the public API. File readers, plots and widgets load on first use, so that
computing a plan imports neither pandas, Matplotlib nor ipywidgets.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._version import __version__
from .compute.allocation import OptimalAllocation, Split, maximize_power, optimal_allocation
from .compute.compare import compare_methods
from .compute.components import VarianceComponents, variance_components
from .compute.detectable import DetectableEffect, detectable_effect
from .compute.distribution import Distribution
from .compute.errors import InputError
from .compute.pilot import PilotUncertainty, pilot_uncertainty
from .compute.plan import Plan, noether_sample_size, sample_size
from .compute.power import Power, power
from .compute.ranks import Placements, placements
from .compute.search import smallest_design
from .compute.sweep import sweep
from .examples import Example, example
