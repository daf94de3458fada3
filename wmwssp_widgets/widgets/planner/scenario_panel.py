"""The table of pinned scenarios."""

from collections.abc import Callable, Sequence
from functools import partial

import ipywidgets as w

from wmwssp_widgets.study.documents.scenarios import scenario_table
from wmwssp_widgets.study.inputs.study import MOST_SCENARIOS, Scenario
from wmwssp_widgets.widgets.base import controls, page
from wmwssp_widgets.widgets.base.panel import Panel


class ScenarioPanel(Panel):
    """Takes and gives `scenarios`. Its button `pin` adds the one that `current` gives."""

    def __init__(self, current: Callable[[], Scenario | None]) -> None:
        super().__init__()
        self.scenarios: tuple[Scenario, ...] = ()
        self._current = current
        self.pin = controls.button("Pin this scenario", self._pin, icon="thumb-tack")
        self._table, self._removers = w.HTML(), page.row()
        self.children = page.heading("Scenarios"), self._table, self._removers
        self._changed()

    def restore(self, scenarios: Sequence[Scenario]) -> None:
        """Show these scenarios."""
        with self._batch():
            self.scenarios = tuple(scenarios)

    def _pin(self) -> None:
        scenario = None if self.pin.disabled else self._current()
        if scenario and scenario not in self.scenarios:
            self.restore([*self.scenarios, scenario])

    def _remove(self, index: int) -> None:
        self.restore(self.scenarios[:index] + self.scenarios[index + 1 :])

    def _refresh(self) -> None:
        self._table.value = scenario_table(self.scenarios)
        old = self._removers.children
        self._removers.children = [
            controls.button(f"Remove {index + 1}", partial(self._remove, index))
            for index in range(len(self.scenarios))
        ]
        page.release(*old)
        page.show(self, self.scenarios)
        self.pin.disabled = len(self.scenarios) >= MOST_SCENARIOS
