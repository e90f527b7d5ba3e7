"""The container files, as far as they can be tried without containers."""

import os
import re
import shutil
import socket
import subprocess

import pytest
import yaml
from psycopg.conninfo import conninfo_to_dict

from tests.paths import ROOT
from tests.samples import toughness
from tests.servers import eventually
from tests.workers.processes import BIN, Service
from toughdb.db.embedded import binary
from toughdb.settings import Settings

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text(encoding="utf-8"))["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text(encoding="utf-8")


def interpolated(words):
    """As Compose gives them where no variable is set."""
    return [re.sub(r"\$\{\w+:-(.*?)\}", r"\1", word).replace("$$", "$") for word in words]


def health_check(name):
    kind, *words = interpolated(SERVICES[name]["healthcheck"]["test"])
    return ["sh", "-c", *words] if kind == "CMD-SHELL" else words


def test_the_file_follows_the_compose_specification():
    command = [BIN / "check-jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_nothing_is_open_beyond_loopback_or_has_a_password_built_in():
    for name, service in SERVICES.items():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ())), name
        assert "healthcheck" in service or name == "migrate"
        for variable, value in service.get("environment", {}).items():
            assert "PASSWORD" not in variable or value.startswith("${POSTGRES_PASSWORD:?")
            assert not re.search(r"://[^/]*:[^/]*@", value)
            if variable.startswith("TOUGHDB_"):
                assert variable.removeprefix("TOUGHDB_").lower() in Settings.model_fields
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["toughdb"]


def test_the_image_is_built_from_files_that_exist_and_are_let_through():
    copied = {
        name for line in re.findall(r"^COPY ([^-].*) \S+$", DOCKERFILE, re.MULTILINE) for name in line.split()
    }
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / name).exists() for name in copied)


def test_the_commands_and_health_checks_work_as_plain_processes(blank, write, tmp_path, assert_right):
    inbox = tmp_path / "inbox"
    write(toughness().to_csv(index=False), "inbox/tests.csv")
    with Service(blank, redis_arguments=SERVICES["redis"]["command"][1:]) as service:

        def start(command):
            path = {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
            return service.start(
                interpolated(command), path, inbox=inbox, inbox_seconds=0.3, inbox_settle_seconds=0.1
            )

        # Only the address differs from the one in the file.
        where = [
            f"--{key}={value}" for key, value in conninfo_to_dict(blank).items() if key in ("host", "port")
        ]
        program, *arguments = health_check("db")
        assert start([str(binary(program)), *(a for a in arguments if "--host" not in a), *where]).wait() == 0

        assert start(SERVICES["migrate"]["command"]).wait() == 0
        worker, beat = (start(SERVICES[name]["command"]) for name in ("worker", "beat"))
        eventually((inbox / "loaded/tests.csv").exists)
        assert_right(blank)
        checks = [start(health_check(name)) for name in ("worker", "beat")]
        assert [check.wait() for check in checks] == [0, 0]

        assert beat.stop() == 0
        impatient = [word.replace("--timeout 10", "--timeout 0.3") for word in health_check("beat")]
        assert start(impatient).wait() != 0
        assert worker.stop() == 0


def test_the_web_service_waits_for_a_token_and_then_is_healthy(url):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    with Service(url) as service:

        def start(command):
            words = [word.replace("8000", port) for word in command]
            return service.start(words, {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"})

        assert start(SERVICES["web"]["command"]).wait() == 1
        assert start(health_check("web")).wait() != 0
        assert start(["toughdb", "token", "create", "first"]).wait() == 0
        # Loopback stands in for the container's own network.
        start([word.replace("0.0.0.0", "127.0.0.1") for word in SERVICES["web"]["command"]]).logged(
            "Serving on"
        )
        assert start(health_check("web")).wait() == 0


def test_the_health_check_of_redis_tells_up_from_down():
    program, *arguments = health_check("redis")
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    with Service(None) as service:
        command = [program, "-s", service.redis.socket, *arguments]
        assert service.start(command).wait() == 0
        service.redis.kill()
        assert service.start(command).wait() != 0
