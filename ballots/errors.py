from collective.errors import InputError


class WrongState(InputError):
    """The consultation is not in a state that allows this."""

    code = "wrong_state"


class UnknownCode(InputError):
    code = "unknown_code"


class AlreadyVoted(InputError):
    code = "already_voted"
