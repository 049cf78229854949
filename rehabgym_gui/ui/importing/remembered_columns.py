"""The user's corrections to a table's columns, kept for the next table like it.

Titles are stored as digests: a file without a header has a patient's data in their place.
"""

import hashlib
import json

from rehabgym_gui.clinic.tables.columns.headers import ROLES, squashed
from rehabgym_gui.clinic.tables.columns.table import Table
from rehabgym_gui.ui.state.settings import settings

_KEY = "table_columns"
_MOST_LAYOUTS = 50
_Layouts = dict[str, dict[str, str]]
"""For each layout, maps titles to roles. The most recent layout comes last."""


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16]


def _layout(table: Table) -> str:
    """Return a digest of the titles that ignores their order, their case and the columns of visits."""
    visits = [each.names_a_visit for each in table.headings]
    titles = {squashed(title) for title, is_visit in zip(table.titles, visits, strict=True) if not is_visit}
    return _digest("|".join(sorted(titles)))


def _title_keys(table: Table) -> list[str]:
    """Return a digest for each title. Columns with the same title are told apart by their order."""
    titles = [squashed(title) for title in table.titles]
    return [_digest(f"{title}|{titles[:index].count(title)}") for index, title in enumerate(titles)]


def _stored() -> _Layouts:
    try:
        stored = json.loads(str(settings().value(_KEY, "{}")))
        return {key: {t: role for t, role in own.items() if role in ("", *ROLES)} for key, own in stored.items()}
    except (ValueError, AttributeError):
        return {}


def recall(table: Table) -> bool:
    """Apply remembered corrections to the table, and return whether any role changed.

    An unknown title takes its role from any layout. A known title is overruled only by the same layout.
    """
    layouts, before = _stored(), list(table.matches)
    same = layouts.get(_layout(table), {})
    anywhere = {title: role for own in layouts.values() for title, role in own.items()}
    for index, key in enumerate(_title_keys(table)):
        if key in same:
            table.matches[index] = same[key]
        elif not table.matches[index] and table.titles[index] and anywhere.get(key, "") not in before:
            table.matches[index] = anywhere.get(key, "")
    return table.matches != before


def remember(table: Table, guessed: list[str]) -> None:
    """Store the user's corrections. `guessed` holds the roles that the table had before any correction."""
    layouts, layout = _stored(), _layout(table)
    columns = zip(_title_keys(table), table.matches, guessed, strict=True)
    earlier = {title for own in layouts.values() for title in own}
    corrected = {key: role for key, role, guess in columns if role != guess or key in earlier}
    if layouts.pop(layout, None) or corrected:
        latest = [*layouts.items(), (layout, corrected)][-_MOST_LAYOUTS:]
        settings().setValue(_KEY, json.dumps(dict(latest)))
