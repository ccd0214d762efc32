# Users' Python, in a stock image that has NumPy, SciPy and pandas.
scripts:
  enabled: true
  image: quay.io/jupyter/scipy-notebook:python-3.12
