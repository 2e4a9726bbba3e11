"""From a download to students, their attempts, and the cells that they wrote."""
