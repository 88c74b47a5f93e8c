"""What the package raises and warns about when its input is at fault."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cure."""


class InputWarning(UserWarning):
    """Input that was used, on an assumption that the message states."""
