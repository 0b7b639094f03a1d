"""Rewrite pins/ after a change of version here: ``python -m indexer.stack.pin [NAME...]``.

Resolving reads hundreds of POM files one after another, so it is done here once and not on each user's machine.
"""

import hashlib
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from indexer.errors import need_extra
from indexer.stack import jars

_LOG4J = "org.apache.logging.log4j"
PROGRAMS = {
    "compiler": ["org.eclipse.jdt:ecj:3.43.0"],
    "fuseki": [
        "org.apache.jena:jena-fuseki-main:5.6.0",
        "org.apache.jena:jena-cmds:5.6.0",
        f"{_LOG4J}:log4j-api:2.25.3",
        f"{_LOG4J}:log4j-core:2.25.3",
        f"{_LOG4J}:log4j-slf4j2-impl:2.25.3",
    ],
    # Solr's server distribution is not a Maven artifact. Its test framework holds the same core in a Jetty.
    "solr": [
        "org.apache.solr:solr-test-framework:9.10.1",
        "org.apache.solr:solr-core:9.10.1",
        "org.apache.lucene:lucene-analysis-icu:9.12.3",
    ],
    "opensearch": [
        "org.opensearch:opensearch:2.19.6",
        "org.opensearch.plugin:transport-netty4-client:2.19.6",
        f"{_LOG4J}:log4j-core:2.25.4",
    ],
    "elasticsearch": [
        "org.elasticsearch:elasticsearch:7.17.28",
        "org.elasticsearch.plugin:transport-netty4-client:7.17.28",
        f"{_LOG4J}:log4j-core:2.17.1",
        "com.fasterxml.jackson.core:jackson-core:2.14.2",  # else an older one wins, which its Smile writer cannot use
    ],
    # Further triple stores, which only the tests run.
    "blazegraph": ["com.blazegraph:bigdata-core:2.1.4"],
    "rdf4j": [
        f"org.eclipse.rdf4j:rdf4j-{part}:5.2.1"
        for part in (
            *("repository-sail", "sail-memory", "queryparser-sparql", "rio-ntriples"),
            *("queryresultio-text", "queryresultio-sparqljson"),
        )
    ],
    # Maven has no later version of RDF4J's own server code.
    "rdf4j-server": [
        "org.eclipse.rdf4j:rdf4j-http-server-spring:4.3.14",
        "org.eclipse.jetty:jetty-servlet:9.4.54.v20240208",
    ],
    # The next major versions, which only 'make test-newest' runs.
    "opensearch-3": [
        "org.opensearch:opensearch:3.6.0",
        "org.opensearch.plugin:transport-netty4-client:3.6.0",
        f"{_LOG4J}:log4j-core:2.25.4",
    ],
    "elasticsearch-8": [
        "org.elasticsearch:elasticsearch:8.19.21",
        "org.elasticsearch.plugin:transport-netty4:8.19.21",
    ],
}
# What RDF4J's server brings for other kinds of store than the one in memory.
_UNUSED = {"rdf4j-server": re.compile("lucene|solr|elasticsearch|lwjgl|netty|zookeeper|spatial|jts|http2|fedx")}


def pin(name: str) -> None:
    context = jars.maven(jars.cache() / "pinning" / name)
    jgo = need_extra("jgo.maven", "servers", jars.PURPOSE)
    coordinates = [root.split(":") for root in PROGRAMS[name]]
    wanted = [context.project(group, project).at_version(version).artifact() for group, project, version in coordinates]
    roots, others = context.resolver.resolve([jgo.Dependency(artifact) for artifact in wanted])
    artifacts = [dependency.artifact for dependency in (*roots, *others) if dependency.type != "pom"]
    if unused := _UNUSED.get(name):
        artifacts = [each for each in artifacts if not unused.search(f"{each.groupId}:{each.artifactId}")]
    with ThreadPoolExecutor(8) as pool:
        files = pool.map(lambda artifact: Path(artifact.resolve()), artifacts)
    lines = [f"# Written by: python -m indexer.stack.pin {name}"]
    for artifact, file in zip(artifacts, files, strict=True):
        parts = (artifact.groupId, artifact.artifactId, artifact.version, artifact.classifier)
        lines.append(f"{':'.join(filter(None, parts))} {hashlib.sha256(file.read_bytes()).hexdigest()}")
    (jars.PINS / f"{name}.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    for program in sys.argv[1:] or PROGRAMS:
        pin(program)
