import pytest

from tests import making
from tests.ballots.voters.email.mail_server import MailServer


@pytest.fixture
def smtp(settings):
    server = MailServer()
    settings.MAIL_FOLDER = None
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    server.stop()


@pytest.fixture
def by_code(owner):
    return making.opened(owner, access="codes")


@pytest.fixture
def by_email(owner):
    return making.opened(owner, access="email")
