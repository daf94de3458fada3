"""The statistics. Nothing here imports Matplotlib or ipywidgets."""
