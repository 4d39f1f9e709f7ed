"""What a user says about their uploads, and the widgets in which they say it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from wildfire_engine.base.digest import digest
from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.dashboard import address, words
from wildfire_engine.dashboard.controls import OPTION_LABELS
from wildfire_engine.data.options import CHOICES, ReadOptions, parse_position

T = TypeVar("T")
NO_COLUMN = "(none)"
SLOTS = 4


def kept(step: str, key: object, compute: Callable[[], T]) -> T:
    """Compute a step of the import, or reuse this session's last result if the key is the same."""
    held = st.session_state.get(f"import-{step}")
    if held is None or held[0] != digest(key):
        held = st.session_state[f"import-{step}"] = digest(key), compute()
    return held[1]


class Answers:
    """The user's answers about one kind of upload, by option: `crs`, `column:lon`, `unit:Wind`…

    `columns` lists those of the files, once they have been opened.
    """

    def __init__(self, kind: str, uploads: object) -> None:
        self.key = digest(kind, uploads)
        self.given: dict[str, Any] = kept(f"{kind}-answers", uploads, dict)
        self.columns: list[str] = []

    @property
    def options(self) -> ReadOptions:
        values: dict[str, Any] = {"column": {}, "unit": {}}
        for option, answer in self.given.items():
            name, _, key = option.partition(":")
            if answer and key:
                values[name][key] = "" if answer == NO_COLUMN else answer
            elif answer:
                values[name] = parse_position(answer) if name == "position" else answer
        return ReadOptions(**values)

    def ask(
        self,
        widget: Callable[..., Any],
        label: str,
        option: str,
        shown: Any = None,
        place: str = "",
        **more: Any,
    ) -> None:
        key, value = f"answer-{place}-{option}-{self.key}", self.given.get(option, shown)
        if "options" in more and value not in more["options"]:
            value = None
        address.controlled(
            widget,
            words.escaped(label),
            key,
            value,
            lambda new: self.given.update({option: new}),
            **more,
        )

    def choose(
        self,
        label: str,
        option: str,
        choices: Mapping[str, str] | None,
        shown: str | None = None,
        place: str = "",
        placeholder: str = "From the file",
    ) -> None:
        """Ask for one of `choices`, or for free text if there are none."""
        if not choices:
            self.ask(st.text_input, label, option, "", place, placeholder=placeholder)
            return
        labels = {value or NO_COLUMN: text for value, text in choices.items()}
        listed = {"options": list(labels), "format_func": labels.get, "placeholder": placeholder}
        self.ask(st.selectbox, label, option, shown, place, **listed)

    def question(self, doubt: AmbiguityError) -> None:
        choices = doubt.choices
        if not choices and doubt.option.startswith("column:"):
            choices = {name: name for name in self.columns}
        with st.container(border=True):
            placeholder = "Choose" if choices else doubt.example
            self.choose(doubt.question, doubt.option, choices, None, "question", placeholder)

    def choose_columns(self, roles: Mapping[str, str], found: Mapping[str, str]) -> None:
        choices = {name: name for name in (NO_COLUMN, *self.columns)}
        for slot, (role, label) in zip(slots(len(roles)), roles.items(), strict=True):
            with slot:
                self.choose(label, f"column:{role}", choices, found.get(role, NO_COLUMN))

    def choose_formats(self, *but: str) -> None:
        options = [option for option in OPTION_LABELS if option not in but]
        for slot, option in zip(slots(len(options)), options, strict=True):
            with slot:
                self.choose(OPTION_LABELS[option], option, CHOICES.get(option))


def slots(count: int) -> Sequence[Any]:
    """Lay out `count` places for widgets, row by row."""
    return [slot for _ in range(0, count, SLOTS) for slot in st.columns(SLOTS)][:count]
