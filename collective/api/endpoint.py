"""What all endpoints share: tokens, throttling and paging."""

import time
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.models import User
from django.utils.cache import add_never_cache_headers
from rest_framework import authentication, exceptions, negotiation, pagination, renderers, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from collective.api.errors import answer_error
from collective.api.fields import ObjectParser
from collective.api.models import Token
from collective.api.tokens import use_token
from collective.web import throttling
from collective.web.links import full_link
from collective.web.network import client_ip


class BearerToken(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        # Any other scheme may be meant for a proxy in front of us.
        if scheme.lower() not in ("bearer", "token"):
            return None
        if (token := use_token(secret.strip())) is None:
            raise exceptions.AuthenticationFailed
        return token.user, token


class AlwaysJson(negotiation.DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_next_link(self) -> str | None:
        return self._on_the_site(super().get_next_link())

    def get_previous_link(self) -> str | None:
        return self._on_the_site(super().get_previous_link())

    def _on_the_site(self, link: str | None) -> str | None:
        assert self.request
        return link and full_link(self.request, urlsplit(link)._replace(scheme="", netloc="").geturl())


class Endpoint(APIView):
    authentication_classes = [BearerToken]
    content_negotiation_class: Any = AlwaysJson
    http_method_names = ["get", "head", "post", "patch", "delete"]
    pagination_class = Pages
    parser_classes: Any = [ObjectParser]
    renderer_classes = [renderers.JSONRenderer]
    # The methods that need no token.
    open_to_all: tuple[str, ...] = ()

    def check_permissions(self, request: Request) -> None:
        method = "GET" if request.method == "HEAD" else request.method
        if method in self.allowed_methods and method not in self.open_to_all and not request.auth:
            raise exceptions.NotAuthenticated

    def check_throttles(self, request: Request) -> None:
        source = f"account {request.user.pk}" if request.auth else client_ip(request)
        if throttling.count_attempt("api", source) > settings.API_REQUESTS:
            raise exceptions.Throttled(throttling.WINDOW_SECONDS - time.time() % throttling.WINDOW_SECONDS)

    def get_exception_handler(self) -> Callable[..., Any]:
        return answer_error

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)

    @property
    def by(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def sent(self, kind: type[serializers.Serializer], partial: bool = False) -> dict[str, Any]:
        serializer = kind(data=self.request.data, partial=partial)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def shown(self, kind: type[serializers.Serializer], thing: object, status: int = 200) -> Response:
        return Response(kind(thing, context={"request": self.request}).data, status)

    def paged(self, kind: type[serializers.Serializer], things: Any) -> Response:
        pages = Pages()
        page: Any = pages.paginate_queryset(things, self.request)
        return pages.get_paginated_response(kind(page, many=True, context={"request": self.request}).data)
