"""What can be checked of the container files without a Docker engine."""

import re
import tomllib
from pathlib import Path
from urllib.parse import urlsplit

import click
import yaml

from indexer.cli import ldindex

ROOT = Path(__file__).parents[1]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text(encoding="utf-8"))
SERVICES = COMPOSE["services"]


def test_ports_are_published_on_loopback_only():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert ports == ["127.0.0.1:3030:3030", "127.0.0.1:8983:8983"]


def test_what_is_mounted_exists_and_so_does_what_the_commands_read_from_it():
    read = []
    for service in SERVICES.values():
        for source, target, *mode in (volume.split(":") for volume in service["volumes"]):
            if source not in COMPOSE["volumes"]:
                assert mode == ["ro"]
                read += [ROOT / source / name for name in re.findall(rf"{target}/(\S+)", service["command"][-1])]
    assert len(read) == 4
    assert all(path.exists() for path in read)


def test_the_images_are_built_from_stages_that_get_every_packaged_folder():
    stages = re.findall(r"(?m)^FROM \S+ AS (\S+)", (ROOT / "Dockerfile").read_text(encoding="utf-8"))
    assert {service["build"]["target"] for service in SERVICES.values() if "build" in service} <= set(stages)
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]["targets"]["wheel"]
    sent = re.findall(r"(?m)^!(\S+)", (ROOT / ".dockerignore").read_text(encoding="utf-8"))
    assert {Path(path).parts[0] for path in (*wheel["packages"], *wheel["force-include"])} <= set(sent)


def test_the_indexers_command_parses_and_names_the_servers_it_waits_for():
    name, *arguments = SERVICES["indexer"]["command"]
    options = ldindex.get_command(click.Context(ldindex), name).make_context(name, arguments).params
    for url in map(urlsplit, [*options["source"], options["solr"]]):
        assert SERVICES[url.hostname]["ports"][0].endswith(f":{url.port}")
        assert "healthcheck" in SERVICES[url.hostname]
        assert SERVICES["indexer"]["depends_on"][url.hostname] == {"condition": "service_healthy"}


def test_the_indexer_follows_the_folder_that_fuseki_logs_to():
    (log,) = re.findall(r'patch:log "(.*)/', (ROOT / "examples/fuseki.ttl").read_text(encoding="utf-8"))
    assert f"fuseki-changes:/data/{log}" in SERVICES["fuseki"]["volumes"]
    assert "fuseki-changes:/changes:ro" in SERVICES["indexer"]["volumes"]
    assert {"--changes=/changes", "--watch"} <= set(SERVICES["indexer"]["command"])
