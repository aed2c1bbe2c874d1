import json

from django.test import Client

from collective.api.tokens import create_token


class Caller:
    """Calls the API with a token of this user's, or with none. Addresses are relative to /api/v1/."""

    def __init__(self, user=None):
        headers = {"Authorization": f"Bearer {create_token(user, 'Tests')}"} if user else {}
        self.client = Client(headers=headers, enforce_csrf_checks=True)

    def __call__(self, method, url, body=None, **options):
        text = body if isinstance(body, str | bytes) else "" if body is None else json.dumps(body)
        options = {"content_type": "application/json"} | options
        return self.client.generic(method, f"/api/v1/{url}", text, **options)

    def ok(self, method, url, body=None):
        response = self(method, url, body)
        assert response.status_code < 300, response.text
        return response.json() if response.content else None

    def refusal(self, method, url, body=None, **options):
        """The status and the code of an error, which must have the one shape."""
        response = self(method, url, body, **options)
        error = response.json()
        assert {"code", "detail"} <= error.keys() <= {"code", "detail", "fields"}, error
        assert type(error["detail"]) is str and error["detail"]
        return response.status_code, error["code"]


def at(consultation, rest=""):
    return f"consultations/{consultation.slug}/{rest}"
