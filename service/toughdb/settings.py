"""Settings, read from `TOUGHDB_*` environment variables."""

import getpass
from datetime import time
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import Field, PositiveFloat, PositiveInt, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from toughdb.errors import ToughdbError


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container may run under a user id that has no name
        return "unknown"


class Settings(BaseSettings):
    """Each field is described in docs/reference/settings.md."""

    model_config = SettingsConfigDict(env_prefix="TOUGHDB_", env_ignore_empty=True, frozen=True)

    database_url: str | None = Field(default=None, repr=False)
    home: Path = Field(default_factory=lambda: user_data_path("toughdb", appauthor=False))
    broker_url: str | None = Field(default=None, repr=False)
    user: str = Field(default_factory=_login_name)
    lease_seconds: PositiveFloat = 300
    max_attempts: PositiveInt = 3
    max_backlog_seconds: PositiveFloat = 900
    lock_timeout_seconds: PositiveFloat = Field(default=600, le=2_000_000)
    sweep_seconds: PositiveFloat = 30
    check_at: time = time(2)
    check_seconds: PositiveFloat | None = None
    inbox: Path | None = None
    inbox_seconds: PositiveFloat = 5
    inbox_settle_seconds: PositiveFloat = 10
    allowed_hosts: str = ""
    max_upload_mb: PositiveFloat = Field(default=100, le=1024)

    @field_validator("home", "inbox")
    @classmethod
    def _absolute(cls, folder: Path | None) -> Path | None:
        return folder and folder.expanduser().absolute()

    def for_demo(self) -> "Settings":
        """The demo's own embedded database, which no server or worker of the user's ever sees."""
        return self.model_copy(update={"database_url": None, "broker_url": None, "home": self.home / "demo"})


def load_settings(**given: Any) -> Settings:
    """The environment's settings, overridden by those given that are not None."""
    try:
        return Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        lines = [f"TOUGHDB_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors()]
        raise ToughdbError("\n".join([*lines, "Correct or unset the variable."])) from None
