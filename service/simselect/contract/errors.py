"""What the service refuses. Each carries its HTTP status."""

from typing import ClassVar


class Refusal(Exception):
    """Raised before anything is changed."""

    status: ClassVar[int]

    def __init__(self, detail: str, field: str | None = None) -> None:
        super().__init__(f"{field}: {detail}" if field else detail)
        self.errors = [{"field": field, "message": detail}] if field else []


class Unauthorized(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class TooLarge(Refusal):
    status = 413


class Invalid(Refusal):
    status = 422


class Unavailable(Refusal):
    status = 503
