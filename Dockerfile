FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml requirements.lock README.md ./
COPY service service
COPY workers workers
COPY migrations migrations
# As constraints, the lock fixes the versions without bringing in the development tools that it also lists.
RUN python -m venv /opt/toughdb \
    && /opt/toughdb/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim
# A new volume takes the owner of the folder that it is mounted on.
RUN useradd --uid 1000 --create-home toughdb \
    && install --directory --owner toughdb --group toughdb /inbox
COPY --from=build /opt/toughdb /opt/toughdb
ENV PATH=/opt/toughdb/bin:$PATH PYTHONUNBUFFERED=1
USER toughdb
WORKDIR /home/toughdb
CMD ["celery", "-A", "toughdb_workers", "worker", "--beat", "--loglevel=info"]
