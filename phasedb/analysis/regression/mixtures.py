"""The samples of each mixture joined, and its model for many trial values at once."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phasedb.analysis.prediction import constants_for, needs_vapor
from phasedb.analysis.regression.plan import FitPlan, with_values
from phasedb.analysis.regression.request import Sample
from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Index, combined, stack
from phasedb.models.inputs import Inputs
from phasedb.models.registry import Liquid, System


class MixtureSamples:
    """The samples that list the same components in the same order."""

    def __init__(self, plan: FitPlan, samples: dict[int, Sample], n_samples: int) -> None:
        self.model, self.samples, self.n_samples = plan.model, samples, n_samples
        self.points = Measurements.joined([sample.points for sample in samples.values()])
        self.owners: Index = np.repeat(list(samples), [len(sample.points) for sample in samples.values()])
        self._vapor = any(needs_vapor(sample.kind) for sample in samples.values())
        self.first = next(iter(samples.values()))
        self.constants = constants_for(self.first.inputs, *(sample.kind for sample in samples.values()))
        self._inputs = with_values(plan.model, self.first, plan.first_values)
        own = [self.first.own_slot(variable.parameter, variable.slot) for variable in plan.variables]
        self._columns = [column for column, at in enumerate(own) if at]
        self._slots = [at[0] for at in own if at]
        self._signs = np.array([at[1] for at in own if at])
        self._template = self.built(self._inputs)
        variables = [plan.variables[column] for column in self._columns]
        self._origin, self._steps = (
            np.array([(v.parameter.starts[0], v.scale) for v in variables]).reshape(-1, 2).T
        )
        # Where the variables are linear, a trial model is a sum of these, and need not be built.
        self._linear = []
        if variables and all(variable.parameter.linear for variable in variables):
            base, *moved = map(self._liquid, [self._origin, *self._origin + np.diag(self._steps)])
            self._linear = [base, combined(_changes, [base, *moved])]

    def built(self, inputs: Inputs) -> System | Liquid:
        return self.model.build(inputs) if self._vapor else self.model.build_liquid(inputs)

    def _liquid(self, values: Array) -> Liquid:
        own = zip(self._slots, (values * self._signs).tolist(), strict=True)
        return self.model.build_liquid(replace(self._inputs, overrides={**self._inputs.overrides, **dict(own)}))

    def liquids(self, trials: Array, which: Index) -> Liquid:
        """A stacked liquid whose k-th state has the values trials[which[k]]."""
        own = trials[:, self._columns]
        if self._linear:
            shares = ((own - self._origin) / self._steps).T
            return combined(
                lambda base, by: (base + by @ shares).take(which, -1) if by.size else base, self._linear
            )
        return stack([self._liquid(values) for values in own], [1] * len(own)).take(which)

    def systems(self, trials: Array, which: Index) -> System | Liquid:
        """The same, with the vapour where the data need one."""
        return self._template.with_liquid(self.liquids(trials, which))


def _changes(base: Array, *moved: Array) -> Array:
    """Of an array by a step in each variable, along the last axis; empty if none moves it."""
    arrays = np.concatenate(moved, axis=-1)
    return arrays[..., :0] if (arrays == base).all() else arrays - base


def mixtures_of(plan: FitPlan, samples: Sequence[Sample]) -> list[MixtureSamples]:
    grouped: dict[tuple[int, ...], dict[int, Sample]] = {}
    for number, sample in enumerate(samples):
        grouped.setdefault(sample.positions, {})[number] = sample
    return [MixtureSamples(plan, members, len(samples)) for members in grouped.values()]


def repeated(n_trials: int, n_points: int) -> tuple[Index, Index]:
    """The trial and the point of each state, when every trial meets every point."""
    return np.divmod(np.arange(n_trials * n_points), n_points)
