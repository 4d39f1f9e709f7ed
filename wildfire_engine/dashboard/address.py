"""What the user has chosen lives in the page's address, so that a link reproduces the view."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields
from typing import Any, TypeVar

import streamlit as st

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import parse_day

T = TypeVar("T")
# A quick second click is sent with the address from before the first: an echo, not a new link.
ECHO_SECONDS = 1.5
EVERY_SIZE = "all"
# This key is in the session's state from a change of study until the next page is drawn.
NEW_STUDY = "new_study"
PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("train_start", "train_end", "start", "end", "as_of"), parse_day),
    **dict.fromkeys(("cell_size", "beta"), float),
    **dict.fromkeys(("weather_lag", "seed", "days"), int),
    "min_acres": lambda text: None if text == EVERY_SIZE else int(text),
    **dict.fromkeys(("nonnegative", "outlook"), lambda text: text == "True"),
}
_watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)


def arrive(page: str) -> None:
    """Start a run by accepting the browser's address, if the page is the same as before.

    Callbacks have already undone any echo (see `ECHO_SECONDS`), so a change comes from Back or a
    link. A link to another page has no callback and may still be an echo, so `current` judges it.
    """
    if st.session_state.get("page") == page:
        st.session_state["address"] = st.query_params.to_dict()
    st.session_state["page"] = page


def current() -> dict[str, str]:
    shown, held = st.query_params.to_dict(), st.session_state.get("address", {})
    recent = st.session_state.get("recent_addresses", [])
    if shown != held and any(
        shown == old and time.time() - at < ECHO_SECONDS for at, old in recent
    ):
        st.query_params.from_dict(held)
    else:
        st.session_state["address"] = shown
    return dict(st.session_state["address"])


def put(**values: object) -> None:
    """Set values in the address. None removes a value."""
    before = current()
    after = {k: str(v) for k, v in (before | values).items() if v is not None}
    if after != before:
        recent = st.session_state.get("recent_addresses", [])[-4:]
        st.session_state["recent_addresses"] = [*recent, (time.time(), before)]
        st.session_state["address"] = after
        st.query_params.from_dict(after)
        if changed := _watcher.get():
            changed()


@contextmanager
def watching(changed: Callable[[], None]) -> Iterator[None]:
    """Call `changed` whenever this run changes the address, so that its links never lag behind."""
    token = _watcher.set(changed)
    try:
        yield
    finally:
        _watcher.reset(token)


def start_afresh(*settings: Any, **values: object) -> None:
    """Put a new study in the address, and drop the old one's days, cells and scenarios.

    The territory stays, unless the frame then finds that the new study does not hold it.
    """
    st.session_state[NEW_STUDY] = True
    fresh = {k: v for s in settings for k, v in differences(s).items()}
    put(**dict.fromkeys(current().keys() - {"units", "where"}) | fresh | values)


def differences(settings: Any) -> dict[str, object]:
    """Map each field of the settings to its value, or to None where that is the default."""
    return {
        f.name: None if getattr(settings, f.name) == f.default else getattr(settings, f.name)
        for f in fields(settings)
    }


def settings_of(kind: Any) -> Any:
    values, given = {}, current()
    for name in (f.name for f in fields(kind) if f.name in given):
        try:
            values[name] = PARSERS.get(name, str)(given[name])
        except ValueError:
            raise WildfireError(f"This link's {name} cannot be {given[name]!r}.") from None
    return kind(**values)


def value_of(name: str, parse: Callable[[str], T], default: T, valid: Callable[[T], bool]) -> T:
    """Read a value from the address. An invalid one gives way to the default, with a notice."""
    if (text := current().get(name)) is None:
        return default
    try:
        if valid(value := parse(text)):
            return value
    except (ValueError, WildfireError):
        pass
    st.toast(
        f"This link's {name.replace('_', ' ')} does not fit the study, so the default is shown."
    )
    put(**{name: None})
    return default


def controlled(
    widget: Callable[..., Any],
    label: Any,
    key: str,
    value: T,
    changed: Callable[[Any], None],
    **more: Any,
) -> T:
    """Draw a widget that shows `value`, and hands a new one to `changed` before the next run."""
    st.session_state[key] = value
    widget(label, key=key, on_change=lambda: changed(st.session_state[key]), **more)
    return value


def linked(widget: Callable[..., Any], label: str, name: str, value: T, **more: Any) -> T:
    return controlled(widget, label, f"in-{name}", value, lambda new: put(**{name: new}), **more)


def choice(
    widget: Callable[..., Any], label: str, name: str, labels: dict[str, str], **more: Any
) -> str:
    """Draw a choice among the keys of `labels` and return it. The first is the default."""
    value = value_of(name, str, next(iter(labels)), labels.__contains__)
    return linked(widget, label, name, value, options=list(labels), format_func=labels.get, **more)


def number(
    widget: Callable[..., Any],
    label: str,
    name: str,
    default: float,
    low: float,
    high: float,
    **more: Any,
) -> float:
    value = value_of(name, float, default, lambda v: low <= v <= high)
    return linked(widget, label, name, value, min_value=low, max_value=high, **more)


def switch(label: str, name: str, default: bool = False, **more: Any) -> bool:
    return linked(st.toggle, label, name, current().get(name, str(default)) == "True", **more)
