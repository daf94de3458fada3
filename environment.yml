# For conda, in the checkout: conda env create --file environment.yml
# Binder ignores this file and reads binder/.
name: wmwssp-widgets
channels:
  - conda-forge
dependencies:
  - python=3.13
  - pip
  - pip:
      - --requirement binder/requirements.txt
