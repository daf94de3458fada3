"""Controls, data-entry panels, the explorers and the planner. No statistics live here."""
