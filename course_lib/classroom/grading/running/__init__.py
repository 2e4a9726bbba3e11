"""Run the cells as Jupyter would, but confined and under limits."""
