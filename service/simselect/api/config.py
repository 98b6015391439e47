"""A server's settings."""

from typing import Literal

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from simselect.experiments.background.webhooks import keys_of, listed_urls
from simselect.store.database import POOL_SIZE


class Config(BaseSettings):
    """Read from SIMSELECT_* variables, which is also how `serve` tells its worker processes."""

    model_config = SettingsConfigDict(env_prefix="SIMSELECT_", env_ignore_empty=True)

    database: str = "sqlite:///simselect.db"
    pool_size: int = Field(POOL_SIZE, ge=1, le=1000)
    allow_anonymous: bool = False
    admin_token: SecretStr | None = Field(None, min_length=20)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    webhook_urls: str = ""
    webhook_secret: SecretStr = SecretStr("")

    @field_validator("webhook_urls")
    @classmethod
    def _readable(cls, text: str) -> str:
        listed_urls(text)
        return text

    @field_validator("webhook_secret")
    @classmethod
    def _usable(cls, secret: SecretStr) -> SecretStr:
        keys_of(secret.get_secret_value())
        return secret
