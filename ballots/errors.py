from collective.errors import InputError


class WrongState(InputError):
    """The consultation is not at a stage that allows this."""


class UnknownCode(InputError):
    pass


class AlreadyVoted(InputError):
    pass


class TooManyAttempts(InputError):
    pass


class SettingError(InputError):
    """One named value is at fault, so a form can show the message beside it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field
