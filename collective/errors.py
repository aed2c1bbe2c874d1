class InputError(ValueError):
    """Something asked of us cannot be done. The message names the cause, in words fit to show a user."""

    code = "invalid"  # as the API names it


class InvalidField(InputError):
    """One named value is at fault, so a form can show the message beside it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class TooManyAttempts(InputError):
    code = "throttled"
