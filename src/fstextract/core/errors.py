"""Errors that a user can act on. The library raises them; only the CLI prints them."""


class FstExtractError(Exception):
    """Names what went wrong and what to do next. `exit_code` is what the CLI exits with."""

    exit_code = 1


class FileError(FstExtractError):
    """A document can't be read, or a result can't be written."""


class WrongForm(FileError):
    """A page that no template describes."""


class UsageError(FstExtractError):
    """An option has a value that makes no sense."""

    exit_code = 2


class GrammarError(FstExtractError):
    """A grammar, pattern or lexicon is wrong."""

    exit_code = 3


class ModelError(FstExtractError):
    """A model or recogniser folder is missing, damaged or too new."""

    exit_code = 3
