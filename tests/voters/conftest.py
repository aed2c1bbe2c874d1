from tests.access.conftest import by_code, by_email, smtp

__all__ = ["by_code", "by_email", "smtp"]
