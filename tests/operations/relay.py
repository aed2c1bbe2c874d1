"""A TCP relay on loopback, which a test can cut as a broken network would, or silence."""

import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self, host, port):
        self._target, self._open, self._is_cut = (host, port), [], False
        self._lock, self._passing = threading.Lock(), threading.Event()
        self._passing.set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        with self._lock:
            self._is_cut = True
            while self._open:
                _hang_up(self._open.pop())

    def silence(self):
        """Connections stay open, and nothing passes."""
        self._passing.clear()

    def mend(self):
        self._is_cut = False
        self._passing.set()

    def close(self):
        self.cut()
        self._passing.set()
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _address = self._listener.accept()
                with self._lock:
                    if self._is_cut:
                        _hang_up(near)
                        continue
                    far = socket.create_connection(self._target)
                    self._open += [near, far]
                for ends in ((near, far), (far, near)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=_pump, args=(*ends, self._passing), daemon=True).start()


def _pump(source, sink, passing):
    with suppress(OSError):
        while data := source.recv(65536):
            passing.wait()
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()
