"""The profiles that an ingest reads tables by."""

from typing import Annotated

from fastapi import APIRouter, Query, Request

from toughdb.operations.changes import profiles
from toughdb.operations.changes.profiles import SavedProfile
from toughdb.web.api.security import TOKEN
from toughdb.web.context import reading, writing
from toughdb.web.failures import documented

router = APIRouter(dependencies=TOKEN)


@router.get("/profiles", responses=documented())
def list_profiles(
    request: Request,
    ended_too: Annotated[bool, Query(alias="all", description="Also the replaced and removed ones.")] = False,
) -> list[SavedProfile]:
    """Every profile. An ingest with `save_profile` makes one."""
    with reading(request) as connection:
        return profiles.list_profiles(connection, ended_too=ended_too)


@router.get("/profiles/{name:path}", responses=documented(404))
def show_profile(request: Request, name: str) -> SavedProfile:
    """A profile's headers and options."""
    with reading(request) as connection:
        return profiles.show_profile(connection, name)


@router.delete("/profiles/{name:path}", responses=documented(404))
def remove_profile(request: Request, name: str) -> SavedProfile:
    """Stop applying a profile. It stays on record."""
    with writing(request) as session:
        return profiles.remove_profile(session.connection, name)
