"""How the OpenAPI document tells of tokens. The guard enforces them."""

from fastapi import Depends
from fastapi.security import HTTPBearer

TOKEN = [Depends(HTTPBearer(auto_error=False, description="From `toughdb token create`."))]
