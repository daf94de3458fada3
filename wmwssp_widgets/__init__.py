"""Sample-size planning for the Wilcoxon-Mann-Whitney test.

The public names are listed in ``__init__.pyi``. Each loads on first use, so that computing a
plan imports neither pandas, Matplotlib nor ipywidgets.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
