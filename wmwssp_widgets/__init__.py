"""Sample-size planning for the Wilcoxon-Mann-Whitney test.

The names here are the public API. File readers, plots and widgets load on first use, so that
computing a plan imports neither pandas, Matplotlib nor ipywidgets.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from wmwssp_widgets._version import __version__
from wmwssp_widgets.compute.common.errors import InputError
from wmwssp_widgets.compute.method.placements import Placements, placements
from wmwssp_widgets.compute.method.variances import VarianceComponents, variance_components
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.compute.planning.best_allocation import (
    OptimalAllocation,
    Split,
    maximize_power,
    optimal_allocation,
)
from wmwssp_widgets.compute.planning.comparison import compare_methods
from wmwssp_widgets.compute.planning.detectable import DetectableEffect, detectable_effect
from wmwssp_widgets.compute.planning.pilot import PilotUncertainty, pilot_uncertainty
from wmwssp_widgets.compute.planning.plan import Plan
from wmwssp_widgets.compute.planning.power import power
from wmwssp_widgets.compute.planning.sample_size import noether_sample_size, sample_size
from wmwssp_widgets.compute.planning.smallest_design import smallest_design
from wmwssp_widgets.compute.planning.sweep import sweep
from wmwssp_widgets.compute.trials.real_power import Power
from wmwssp_widgets.examples import Example, example
from wmwssp_widgets.study.question import Design

if TYPE_CHECKING:
    from wmwssp_widgets.course.feedback import check
    from wmwssp_widgets.plots.distributions import plot_distributions
    from wmwssp_widgets.plots.plans import (
        plot_allocation,
        plot_comparison,
        plot_pilot_uncertainty,
        plot_power_curve,
    )
    from wmwssp_widgets.plots.trials import plot_statistics
    from wmwssp_widgets.reading.table import read_table
    from wmwssp_widgets.reading.values import parse_values
    from wmwssp_widgets.widgets.answer_panel import AnswerPanel
    from wmwssp_widgets.widgets.data_panel import DataPanel
    from wmwssp_widgets.widgets.design_panel import DesignPanel
    from wmwssp_widgets.widgets.effect_panel import EffectPanel
    from wmwssp_widgets.widgets.explorers.distributions import (
        AllocationExplorer,
        EffectExplorer,
        VarianceExplorer,
    )
    from wmwssp_widgets.widgets.explorers.power import (
        FormulaExplorer,
        MethodExplorer,
        RealPowerExplorer,
        SimulationExplorer,
    )
    from wmwssp_widgets.widgets.explorers.ranks import CdfExplorer, RankExplorer
    from wmwssp_widgets.widgets.planner import Planner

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
    "reading.table": ("read_table",),
    "reading.values": ("parse_values",),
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
