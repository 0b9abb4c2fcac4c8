"""Where the editor listens. This loads no slow library, so that the address is known at once."""

import errno
import secrets
import socket
from typing import NamedTuple

from masp_cad.model.errors import InputError

LOOPBACK = "127.0.0.1"


class Address(NamedTuple):
    listener: socket.socket  # a browser that comes early waits here until the server runs
    port: int
    token: str

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/{self.token}/"


def listen(port: int = 0) -> Address:
    """Port 0 is any free one. The token is new at each start."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not allowed here"
        advice = "choose another, or leave --port out for a free one"
        raise InputError(f"port {port} {cause}; {advice}", place="--port") from None
    return Address(listener, listener.getsockname()[1], secrets.token_urlsafe(24))
