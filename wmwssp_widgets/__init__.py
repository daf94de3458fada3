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
from .compute.question import Design
from .compute.ranks import Placements, placements
from .compute.search import smallest_design
from .compute.sweep import sweep
from .examples import Example, example

if TYPE_CHECKING:
    from .course.feedback import check
    from .files.table import read_table
    from .files.values import parse_values
    from .plots.distributions import plot_distributions
    from .plots.plans import (
        plot_allocation,
        plot_comparison,
        plot_pilot_uncertainty,
        plot_power_curve,
    )
    from .plots.trials import plot_statistics
    from .widgets.answer_panel import AnswerPanel
    from .widgets.data_panel import DataPanel
    from .widgets.design_panel import DesignPanel
    from .widgets.effect_panel import EffectPanel
    from .widgets.explorers.distributions import (
        AllocationExplorer,
        EffectExplorer,
        VarianceExplorer,
    )
    from .widgets.explorers.power import (
        FormulaExplorer,
        MethodExplorer,
        RealPowerExplorer,
        SimulationExplorer,
    )
    from .widgets.explorers.ranks import CdfExplorer, RankExplorer
    from .widgets.planner import Planner

__all__ = [
    "AllocationExplorer",
    "AnswerPanel",
    "CdfExplorer",
    "DataPanel",
    "Design",
    "DesignPanel",
    "DetectableEffect",
    "Distribution",
    "EffectExplorer",
    "EffectPanel",
    "Example",
    "FormulaExplorer",
    "InputError",
    "MethodExplorer",
    "OptimalAllocation",
    "PilotUncertainty",
    "Placements",
    "Plan",
    "Planner",
    "Power",
    "RankExplorer",
    "RealPowerExplorer",
    "SimulationExplorer",
    "Split",
    "VarianceComponents",
    "VarianceExplorer",
    "__version__",
    "check",
    "compare_methods",
    "detectable_effect",
    "example",
    "maximize_power",
    "noether_sample_size",
    "optimal_allocation",
    "parse_values",
    "pilot_uncertainty",
    "placements",
    "plot_allocation",
    "plot_comparison",
    "plot_distributions",
    "plot_pilot_uncertainty",
    "plot_power_curve",
    "plot_statistics",
    "power",
    "read_table",
    "sample_size",
    "smallest_design",
    "sweep",
    "variance_components",
]

_LAZY = {
    "course.feedback": ("check",),
    "files.table": ("read_table",),
    "files.values": ("parse_values",),
    "plots.distributions": ("plot_distributions",),
    "plots.plans": (
        "plot_allocation",
        "plot_comparison",
        "plot_pilot_uncertainty",
        "plot_power_curve",
    ),
    "plots.trials": ("plot_statistics",),
    "widgets.answer_panel": ("AnswerPanel",),
    "widgets.data_panel": ("DataPanel",),
    "widgets.design_panel": ("DesignPanel",),
    "widgets.effect_panel": ("EffectPanel",),
    "widgets.explorers.distributions": ("AllocationExplorer", "EffectExplorer", "VarianceExplorer"),
    "widgets.explorers.power": (
        "FormulaExplorer",
        "MethodExplorer",
        "RealPowerExplorer",
        "SimulationExplorer",
    ),
    "widgets.explorers.ranks": ("CdfExplorer", "RankExplorer"),
    "widgets.planner": ("Planner",),
}

if not TYPE_CHECKING:  # so that type checkers still notice a misspelt name

    def __getattr__(name: str) -> object:
        for module, names in _LAZY.items():
            if name in names:
                return getattr(_import_module(f".{module}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
