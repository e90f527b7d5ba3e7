# Set POSTGRES_PASSWORD in .env, then: docker compose up --detach --build
# docs/how-to/operations.md has the rest.
name: toughdb

x-environment: &environment
  TOUGHDB_DATABASE_URL: postgresql://toughdb@db/toughdb
  # Kept out of the URL, where some characters would need escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  TOUGHDB_BROKER_URL: redis://redis:6379/0
  TOUGHDB_INBOX: /inbox
  TOUGHDB_ALLOWED_HOSTS: ${WEB_HOSTS:-}

x-toughdb: &toughdb
  build: .
  init: true
  environment: *environment

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

# Each ping starts Python, so they are rare.
x-ping-timing: &ping-timing
  interval: 60s
  timeout: 30s
  start_period: 60s

services:
  db:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: toughdb
      POSTGRES_DB: toughdb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    ports:
      - 127.0.0.1:${POSTGRES_PORT:-5432}:5432
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the temporary server that sets up a new volume answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=toughdb, --dbname=toughdb]
      interval: 5s
      timeout: 5s
      start_period: 60s

  redis:
    image: redis:8
    restart: unless-stopped
    # Nothing is saved: the queue in PostgreSQL is the record.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      timeout: 5s

  migrate:
    <<: *toughdb
    command: [toughdb, db, upgrade]
    depends_on:
      db:
        condition: service_healthy
      redis:
        condition: service_healthy

  worker:
    <<: *toughdb
    restart: unless-stopped
    command: [celery, -A, toughdb_workers, worker, "--concurrency=${WORKER_PROCESSES:-2}", --loglevel=info]
    # A drain ends its turn after 10 s, and then finishes its batch.
    stop_grace_period: 60s
    volumes:
      - ${INBOX_FOLDER:-inbox}:/inbox
    depends_on: *after-migration
    healthcheck:
      <<: *ping-timing
      test: [CMD-SHELL, "celery -A toughdb_workers inspect ping --timeout 10 --destination celery@$$(uname -n)"]

  beat:
    <<: *toughdb
    restart: unless-stopped
    command: [celery, -A, toughdb_workers, beat]
    depends_on: *after-migration
    healthcheck:
      <<: *ping-timing
      test: [CMD-SHELL, "celery -A toughdb_workers inspect ping --timeout 10 --destination celerybeat@$$(uname -n)"]

  web:
    <<: *toughdb
    # It refuses to listen until a token exists, and so restarts until then.
    restart: unless-stopped
    command: [toughdb, serve, --host=0.0.0.0, --port=8000]
    ports:
      - 127.0.0.1:${WEB_PORT:-8000}:8000
    depends_on: *after-migration
    healthcheck:
      <<: *ping-timing
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/api/v1/health')"]

volumes:
  database:
  inbox:
