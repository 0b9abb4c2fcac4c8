"""Serve one job to the browser, until Ctrl-C."""

import os
import sys
from types import FrameType

import uvicorn

from .address import Address
from .guards import Guard
from .job import Job
from .routes import application
from .worker import Worker

PATIENCE = 3  # seconds, for a request and then for the work in hand to end


class Server(uvicorn.Server):
    """It begins to plan as soon as it is made."""

    def __init__(self, job: Job, address: Address) -> None:
        self.worker = Worker()
        config = uvicorn.Config(
            Guard(application(job, self.worker), address.token, address.port),
            http="h11",
            ws="none",
            loop="asyncio",
            lifespan="off",
            workers=1,
            log_config=None,
            log_level="critical",
            access_log=False,  # it would hold the token
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=PATIENCE,
        )
        super().__init__(config)
        self.worker.submit(job.state)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.worker.close()
        super().handle_exit(sig, frame)


def serve(job: Job, address: Address) -> None:
    """Ends by raising KeyboardInterrupt."""
    server = Server(job, address)
    try:
        server.run([address.listener])
    finally:
        server.worker.close()
        if not server.worker.has_ended(PATIENCE):
            # Python cannot unload beneath compiled code that still runs. Every save is atomic.
            sys.stderr.flush()
            os._exit(0)
