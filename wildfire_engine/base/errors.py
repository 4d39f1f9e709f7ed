"""Errors that a user can act on. Anything else that is raised is a bug."""


class WildfireError(Exception):
    """A mistake in what was asked or supplied. The message names the cause."""


class DownloadError(WildfireError):
    """The California record could not be fetched."""


class AmbiguityError(WildfireError):
    """A file can be read in more than one way, and only its owner knows which.

    `option` names the reading option that settles it. `choices` maps each of its values to a
    label, and is empty where the answer is free text.
    """

    def __init__(self, question: str, option: str, choices: dict[str, str] | None = None) -> None:
        self.question, self.option, self.choices = question, option, choices or {}
        flag, _, key = option.partition(":")
        values = "|".join(self.choices) or flag.upper()
        argument = f'"{key}={values}"' if key else values
        super().__init__(f"{question} Settle it with --{flag.replace('_', '-')} {argument}.")
