"""Exponential twisting, and the chance that a falling random walk ever passes a level (chapter 05).

Wherever a law is asked for, an array of observed values or a constant will do as well.
"""

from course_lib.twisting.mgf import log_mgf, lundberg_root, twist
from course_lib.twisting.walk import level_crossing

__all__ = ["level_crossing", "log_mgf", "lundberg_root", "twist"]
