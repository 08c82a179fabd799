"""A permutation test of whether groups of modules differ, and where."""

from .compare import compare_groups, relate_outcome
from .result import GroupComparison

__all__ = ["GroupComparison", "compare_groups", "relate_outcome"]
