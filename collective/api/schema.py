"""The OpenAPI description of the API."""

from functools import cache
from threading import Lock
from typing import Any

from django.conf import settings
from django.utils import translation
from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.settings import patched_settings
from drf_spectacular.utils import OpenApiResponse

# The library's settings are global, so two threads must not patch them at once.
_PATCHING = Lock()
_SETTINGS = {
    "TITLE": "Collective",
    "VERSION": "1",
    "DESCRIPTION": "Run a consultation from draft to result, or post ballots and get their schedule.",
    "COMPONENT_SPLIT_REQUEST": True,
    "SORT_OPERATIONS": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "ENUM_NAME_OVERRIDES": settings.API_ENUM_NAMES,
}


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "collective.api.endpoint.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: openapi.AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class AutoSchema(openapi.AutoSchema):
    def get_auth(self) -> list[dict[str, Any]]:
        token = [scheme for scheme in super().get_auth() if scheme]
        return [*token, {}] if self.method in getattr(self.view, "open_to_all", ()) else token

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        # Django REST framework loads this module while it is still loading itself.
        from collective.api.errors import ErrorSerializer

        error = self._get_response_for_code(OpenApiResponse(ErrorSerializer, "An error."), "default")
        return super()._get_response_bodies(direction) | {"default": error}


@cache
def openapi_schema() -> dict[str, Any]:
    with _PATCHING, patched_settings(_SETTINGS), translation.override("en"):
        return SchemaGenerator(urlconf="collective.api.urls").get_schema(public=True)
