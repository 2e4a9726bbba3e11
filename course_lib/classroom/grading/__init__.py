"""A submission's way: `intake`, `running`, `marks`, `returns`. `grade.py` takes it along."""
