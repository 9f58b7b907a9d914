"""Failures whose message is written for the user and is shown as it is."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, the place and the cure."""


class OutOfRange(InputError):
    """A number outside what the model allows: #NUM! in a cell."""
