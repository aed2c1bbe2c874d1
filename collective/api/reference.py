"""The API's front door, its schema, and a reference page drawn from that schema."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from collective.api.endpoint import Endpoint
from collective.api.schema import openapi_schema
from collective.web.links import full_link

Node = dict[str, Any]


@extend_schema(exclude=True)
class Root(Endpoint):
    open_to_all = ("GET",)

    def get(self, request: Request) -> Response:
        names = ("reference", "schema", "consultations", "rules", "schedules")
        return Response({name: full_link(request, reverse(f"api:{name}")) for name in names})


@extend_schema(exclude=True)
class Schema(Endpoint):
    open_to_all = ("GET",)

    def get(self, request: Request) -> Response:
        return Response(openapi_schema())


@extend_schema(exclude=True)
class Reference(Endpoint):
    open_to_all = ("GET",)

    def get(self, request: Request) -> HttpResponse:
        return render(request._request, "api/reference.html", _contents())


@dataclass(frozen=True)
class ValueType:
    """A value's type in words, ending in the name of an object if it has one."""

    words: str
    name: str = ""


def _contents() -> Node:
    schema = openapi_schema()
    groups: dict[str, list[Node]] = {}
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            groups.setdefault(operation["tags"][0], []).append(_operation(path, method, operation))
    objects = [
        {"name": name, "description": _prose(node), "fields": _fields(node)}
        for name, node in schema["components"]["schemas"].items()
        if "properties" in node and not name.startswith(("Paginated", "Patched"))
    ]
    return {"groups": groups, "objects": objects}


def _operation(path: str, method: str, operation: Node) -> Node:
    return {
        "id": operation["operationId"],
        "title": operation["operationId"].replace("_", " ").capitalize(),
        "method": method.upper(),
        "path": path,
        "description": _prose(operation),
        "needs_token": {} not in operation["security"],
        "query": [item["name"] for item in operation.get("parameters", []) if item["in"] == "query"],
        "body": _content(operation.get("requestBody", {})),
        "answers": [
            (status, _content(a)) for status, a in operation["responses"].items() if status.isdigit()
        ],
    }


def _content(node: Node) -> ValueType | None:
    for media_type, content in node.get("content", {}).items():
        value_type = _type_of(content["schema"])
        return (
            value_type if media_type == "application/json" else ValueType(f"{media_type} of", value_type.name)
        )
    return None


def _fields(node: Node) -> list[Node]:
    return [
        {"name": name, "type": _type_of(field), "description": _prose(field)}
        | {"required": name in node.get("required", []), "nullable": field.get("nullable")}
        for name, field in node["properties"].items()
    ]


def _type_of(node: Node) -> ValueType:
    if "$ref" in node:
        return _named_type(node["$ref"].rpartition("/")[2])
    if "allOf" in node:
        return _type_of(node["allOf"][0])
    if "oneOf" in node:
        return ValueType(f"({' or '.join(_type_of(choice).words for choice in node['oneOf'])})")
    if node["type"] == "array":
        entry = _type_of(node["items"])
        return ValueType(f"list of {entry.words}".strip(), entry.name)
    return ValueType((node.get("format") or node["type"]).replace("double", "number"))


def _named_type(name: str) -> ValueType:
    node = openapi_schema()["components"]["schemas"][name]
    if "enum" in node:
        return ValueType(" | ".join(node["enum"]))
    if name.startswith("Paginated"):
        return ValueType("a page of", _type_of(node["properties"]["results"]).name)
    if name.startswith("Patched"):
        return ValueType("any fields of", name.removeprefix("Patched"))
    return ValueType("", name)


def _prose(node: Node) -> SafeString:
    """Our descriptions use one piece of Markdown: code between backticks."""
    parts = escape(node.get("description", "")).split("`")
    return mark_safe("".join(f"<code>{part}</code>" if i % 2 else part for i, part in enumerate(parts)))
