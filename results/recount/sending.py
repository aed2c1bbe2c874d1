"""Answering a request for a stored file."""

import zlib

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils.cache import get_conditional_response, patch_vary_headers
from django.utils.translation import gettext as _

from ballots.access import public_consultation
from collective.web import throttling
from collective.web.network import client_ip
from results.access import visible_result
from results.models import Result
from results.recount.files import downloads_of
from results.recount.packing import PIECE_BYTES, Packed

LARGE_DOWNLOADS_PER_IP = 30


def result_to_download(request: HttpRequest, slug: str) -> Result:
    result = visible_result(request.user, public_consultation(slug))
    if result is None:
        raise Http404
    return result


def as_download(response: HttpResponseBase, file_name: str) -> HttpResponseBase:
    response["Content-Disposition"] = f'attachment; filename="{file_name}"'
    # Before publication only the team may have it, so no shared cache may keep it.
    response["Cache-Control"] = "private, no-cache"
    return response


def send_stored(
    request: HttpRequest,
    result: Result,
    file: str,
    content_type: str,
    stem: str,
    beginning: bytes = b"",
    ending: bytes = b"",
) -> HttpResponseBase:
    downloads = downloads_of(result, file)
    if downloads is None:
        return still_being_written(request, result)
    packed = Packed(**downloads.files[file])
    etag = f'W/"{downloads.digest[:32]}-{zlib.crc32(beginning + ending, packed.crc):08x}"'
    if unchanged := get_conditional_response(request, etag=etag):
        return unchanged
    is_large = packed.size + len(ending) > PIECE_BYTES
    if is_large and throttling.count_attempt("download", client_ip(request)) > LARGE_DOWNLOADS_PER_IP:
        why = _("Your network has downloaded many large files just now. Try again in ten minutes.")
        return _later(request, result, 429, throttling.WINDOW_SECONDS, why)
    stored = downloads.pieces.filter(file=file).values_list("deflated", flat=True)
    pieces = (bytes(stored.get(number=number)) for number in range(packed.pieces))
    zipped = "gzip" in request.headers.get("Accept-Encoding", "")
    stream, length = (packed.as_gzip if zipped else packed.as_plain)(beginning, pieces, ending)
    headers = {"Content-Length": length, "ETag": etag} | ({"Content-Encoding": "gzip"} if zipped else {})
    response = (StreamingHttpResponse if is_large else HttpResponse)(stream, content_type, headers=headers)
    patch_vary_headers(response, ["Accept-Encoding"])
    return as_download(response, f"{stem}.{packed.extension}")


def still_being_written(request: HttpRequest, result: Result) -> HttpResponse:
    return _later(request, result, 503, 30, _("This file is still being written. Try again in a minute."))


def _later(request: HttpRequest, result: Result, status: int, seconds: int, why: str) -> HttpResponse:
    context = {"consultation": result.consultation, "why": why}
    response = render(request, "results/recount/later.html", context, status=status)
    response["Retry-After"] = seconds
    return response
