"""What a study gives back: tables and figures, as plain numbers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Track = Callable[[Sequence[Any], str], Iterable[Any]]
"""Wraps a named stage's work items, to show progress."""


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    band: tuple[Sequence[float], Sequence[float]] | None = None


@dataclass(frozen=True)
class Panel:
    title: str
    series: list[Series]


@dataclass(frozen=True)
class Figure:
    title: str
    x_label: str
    y_label: str
    panels: list[Panel]


@dataclass
class Report:
    tables: dict[str, list[dict[str, object]]] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def mean_with_interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The mean and its 95% interval, by a seeded percentile bootstrap: gains are skewed."""
    means = np.random.default_rng(0).choice(values, (4000, len(values))).mean(axis=1)
    low, high = np.percentile(means, (2.5, 97.5))
    return float(np.mean(values)), float(low), float(high)
