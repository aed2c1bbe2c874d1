"""Two things about a request's body that neither Granian nor Django sees to."""

from collections.abc import Iterable
from io import BytesIO
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from collective.web.uploads import MAX_BODY

MAX_DISCARDED = 5 * MAX_BODY
_PIECE = 256 * 1024


def reading_whole_bodies(application: WSGIApplication) -> WSGIApplication:
    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Without this promise, reading past the end would wait for ever.
        if not environ.get("wsgi.input_terminated"):
            return application(environ, start_response)
        sent = environ["wsgi.input"]
        if "HTTP_TRANSFER_ENCODING" in environ:
            # Django takes a body of no stated length for an empty one. One past the limit it will refuse.
            body = BytesIO()
            body.writelines(_pieces(sent, MAX_BODY))
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
        response = application(environ, start_response)
        if environ.get("CONTENT_LENGTH"):
            # Closing a connection with something unread resets it, and the answer is lost.
            for _piece in _pieces(sent, MAX_DISCARDED):
                pass
        return response

    return answer


def _pieces(stream: InputStream, limit: int) -> Iterable[bytes]:
    """Until the stream ends, or has gone past the limit."""
    while limit >= 0 and (piece := stream.read(_PIECE)):
        limit -= len(piece)
        yield piece
