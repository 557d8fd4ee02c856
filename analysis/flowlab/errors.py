"""The error that the user can mend."""


class InputError(ValueError):
    """A bad file or option. The message names the place and the cause; the exit status is 2."""
