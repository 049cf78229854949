"""A note or a report as a list of parts, to be set as plain text or in print."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Table:
    titles: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class ScoreChart:
    """Measured scores in one skill."""

    name: str
    top: float
    scores: Sequence[tuple[datetime.date | None, float, float]]
    """The date, the minutes trained by then, and the score."""
    texts: Sequence[tuple[str, str]] = ()
    """For a measure that is not out of `top`: when each value was measured, and the value with its unit."""


@dataclass(frozen=True)
class Signature:
    text: str = f"Signed: {'_' * 32}   Date: {'_' * 14}"


Part = str | Heading | Table | ScoreChart | Signature


@dataclass(frozen=True)
class Paper:
    title: str
    parts: Sequence[Part]


def as_text(papers: Iterable[Paper]) -> str:
    return "\n\n".join("\n".join(_paper_lines(paper)) + "\n" for paper in papers)


def _paper_lines(paper: Paper) -> list[str]:
    return [paper.title, *(line for part in paper.parts for line in _lines(part))]


def _lines(part: Part) -> list[str]:
    match part:
        case Heading(text) | Signature(text):
            return ["", text]
        case Table(titles, rows):
            return _aligned([titles, *rows])
        case ScoreChart(name, texts=texts) if texts:
            return ["", name, *_aligned(texts)]
        case ScoreChart(name, top, scores):
            rows = [(str(date or f"After {minutes:g} min"), f"{score:g} of {top:g}") for date, minutes, score in scores]
            return ["", name, *_aligned(rows)]
        case _:
            return [part]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = ([cell.ljust(width) for cell, width in zip(row, widths, strict=True)] for row in rows)
    return ["  " + "  ".join(cells).rstrip() for cells in padded]
