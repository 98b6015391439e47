"""A server's settings."""

from typing import Literal

from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from simselect.store.database import POOL_SIZE


class Config(BaseSettings):
    """Read from SIMSELECT_* variables, which is also how `serve` tells its worker processes."""

    model_config = SettingsConfigDict(env_prefix="SIMSELECT_", env_ignore_empty=True)

    database: str = "sqlite:///simselect.db"
    pool_size: int = Field(POOL_SIZE, ge=1, le=1000)
    allow_anonymous: bool = False
    admin_token: SecretStr | None = Field(None, min_length=20)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
