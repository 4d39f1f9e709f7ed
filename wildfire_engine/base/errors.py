"""Errors that a user can act on. Anything else that is raised is a bug."""


class WildfireError(Exception):
    """A mistake in what was asked or supplied. The message names the cause.

    Any other exception that the engine raises is a bug.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> try:
    ...     wf.open_study("demo", cell_size=50)
    ... except wf.WildfireError as error:
    ...     print(error)
    The cell size must be 0.01 to 10 degrees, not 50.
    """


class DownloadError(WildfireError):
    """A data set's files could not be fetched."""


class AmbiguityError(WildfireError):
    """A file can be read in more than one way, and only its owner knows which.

    `option` names the reading option that settles it. `choices` maps each of its values to a
    label. Where it is empty the answer is free text, of the form `example`.
    """

    def __init__(
        self, question: str, option: str, choices: dict[str, str] | None = None, example: str = ""
    ) -> None:
        self.question, self.option, self.choices = question, option, choices or {}
        self.example = example
        flag, _, key = option.partition(":")
        values = example or "|".join(filter(None, self.choices)) or flag.upper()
        argument = f'"{key}={values}"' if key else values
        if key and example and key.isidentifier():
            argument = argument.strip('"')
        flag = f"--{flag.replace('_', '-')}"
        or_none = f", or {flag} {key}= for none" if "" in self.choices else ""
        super().__init__(f"{question} Settle it with {flag} {argument}{or_none}.")
