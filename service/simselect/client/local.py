"""A connection to a service in this very process. Only this module loads the server."""

import os

from simselect.api.embedded import Embedded
from simselect.client.connection import Connection, ServiceError
from simselect.store.errors import DatabaseError


def connect(database: str | os.PathLike[str] | None) -> Connection:
    try:
        service = Embedded(None if database is None else os.path.expanduser(database))  # noqa: PTH111
    except DatabaseError as error:
        raise ServiceError(str(error)) from None
    connection = Connection("http://localhost", service.token, 60, 30, None, service)
    connection.url, connection.spool = service.location, service.scratch
    return connection
