"""From what users say of their samples to the units of a test, and their design."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import timedelta
from numbers import Real
from typing import Any

import numpy as np

from .._arrays import Floats
from .columns import Columns
from .permutation import Design, Indices, means_by

_MIXTURE = (
    "some subjects have one label and some several, so neither the subjects nor the labels within "
    "them can be shuffled: test the subjects that have every label by themselves, "
    "or keep one label of each subject"
)

_SEVERAL_STRATA = (
    "a subject has samples in several strata; keep subjects=, without which its samples would "
    "count as patients, and leave out strata= or keep one stratum of each subject"
)


def _renumbered(codes: Indices) -> Indices:
    return np.unique(codes, return_inverse=True)[1].ravel()


@dataclass(frozen=True)
class Study:
    """A *unit* is what is shuffled: a sample, or the mean of a subject's samples with one label."""

    names: list[Any]
    # The indices of the samples that count, and the unit of each.
    samples: Indices
    units: Indices
    # For each unit.
    groups: Indices
    blocks: Indices
    outcome: Floats | None
    # For each sample that was given.
    covariates: Floats | None
    # What is shuffled, in words, with a gap for the number of subjects.
    shuffled: str
    subjects: Indices
    # Sentences on what was left out.
    remarks: tuple[str, ...] = ()

    def averaged(self, rows: Floats) -> Floats:
        """From a row for each sample that was given to one for each unit."""
        return means_by(self.units, rows[self.samples])

    def plain_design(self) -> Design:
        return Design(self.groups, self.blocks, None, self.outcome)

    def design(self) -> Design:
        covariates = None if self.covariates is None else self.averaged(self.covariates)
        return Design(self.groups, self.blocks, covariates, self.outcome)

    def in_blocks(self, blocks: Indices) -> Study:
        """Without the units whose block is negative."""
        stays = blocks >= 0
        return replace(
            self,
            samples=self.samples[stays[self.units]],
            units=_renumbered(self.units[stays[self.units]]),
            groups=self.groups[stays],
            blocks=_renumbered(blocks[stays]),
            outcome=None if self.outcome is None else self.outcome[stays],
        )

    def remarking(self, sentence: str) -> Study:
        return replace(self, remarks=(*self.remarks, sentence))

    def what_is_shuffled(self) -> str:
        words = self.shuffled.format(len(np.unique(self.subjects[self.samples])))
        return words if self.covariates is None else f"{words}, adjusted for the covariates"


def _is_one_each(owners: Indices, codes: Indices) -> bool:
    """Whether all samples of each owner share their code."""
    shared = np.zeros(owners.max() + 1, dtype=np.intp)
    shared[owners] = codes
    return np.array_equal(shared[owners], codes)


def _study(
    columns: Columns, codes: Indices, names: list[Any], fewest_in_pairs: int, noun: str
) -> Study:
    """Each sample has the code of its label, and a subject either one code or so many."""
    owners = columns.codes("subjects", np.arange(len(codes)))
    strata = columns.codes("strata", np.zeros_like(codes))
    if not _is_one_each(owners, strata):
        raise ValueError(_SEVERAL_STRATA)
    pairs = owners * (codes.max() + 1) + codes
    _, firsts, units = np.unique(pairs, return_index=True, return_inverse=True)
    if _is_one_each(owners, codes):
        blocks = strata[firsts]
        shuffled = f"the {noun} of {{}} subjects" if columns.has("subjects") else f"the {noun}"
        shuffled += " within strata" if columns.has("strata") else ""
    elif np.bincount(owners[firsts]).min() >= fewest_in_pairs:
        blocks = owners[firsts]
        shuffled = f"the {noun} within each of {{}} subjects"
    else:
        raise ValueError(_MIXTURE)
    covariates = columns.numbers("covariates") if columns.has("covariates") else None
    samples = np.arange(len(codes))
    return Study(names, samples, units, codes[firsts], blocks, None, covariates, shuffled, owners)


def study_of_groups(columns: Columns) -> Study:
    groups, names = columns.coded("labels")
    if len(names) < 2:
        raise ValueError("there must be at least two groups")
    subjects = columns.codes("subjects", np.arange(len(groups))).max() + 1
    are_many = len(names) > 12 or len(names) > max(4, subjects / 2)
    if are_many and all(isinstance(name, Real | timedelta) for name in names):
        raise ValueError(
            f"the labels are {len(names)} different numbers, and look like an outcome: use "
            "relate_outcome, or give them as text if each is a group"
        )
    study = _study(columns, groups, names, len(names), "labels")
    if len(study.groups) == len(names):
        kind = "subjects" if columns.has("subjects") else "samples"
        raise ValueError(f"there must be more {kind} than groups")
    return study


def ranks(values: Floats) -> Floats:
    """From 0 to 1. Equal values share theirs."""
    order = np.sort(values)
    ends = np.searchsorted(order, values, "left") + np.searchsorted(order, values, "right")
    return np.asarray(ends / (2 * len(values)))


def log_rank_scores(times: Floats, events: Floats) -> Floats:
    """The events that each unit could expect by its time, less its own. Long lives score high."""
    steps, step_of = np.unique(times, return_inverse=True)
    at_risk = len(times) - np.searchsorted(np.sort(times), steps)
    hazard = np.cumsum(np.bincount(step_of, weights=events) / at_risk)
    return np.asarray(hazard[step_of] - events)


def study_of_outcome(columns: Columns) -> Study:
    values = columns.number("outcome")
    is_survival = columns.has("events")
    events = columns.number("events") if is_survival else np.ones_like(values)
    if not np.isin(events, (0, 1)).all():
        raise ValueError("events must be 1 or True where it was observed, and else 0 or False")
    distinct, codes = np.unique(np.column_stack([values, events]), axis=0, return_inverse=True)
    names = (
        ["shorter survival", "longer survival"]
        if is_survival
        else ["a lower outcome", "a higher outcome"]
    )
    study = _study(columns, codes.ravel(), names, 2, "outcomes")
    values, events = distinct[study.groups].T
    scores = log_rank_scores(values, events) if is_survival else ranks(values)
    if len(scores) < 3 or np.ptp(scores) == 0:
        raise ValueError("give at least three outcomes, which must differ, and not all be censored")
    middle = np.median(scores)
    is_upper = scores > middle if middle < scores.max() else scores == middle
    return replace(study, groups=is_upper.astype(np.intp), outcome=scores)
