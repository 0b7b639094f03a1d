"""OpenSearch and Elasticsearch, each as one node with no module but HTTP: no Painless, reindex or analysis-common."""

from indexer.stack.process import HOST, JavaServer


class OpenSearch(JavaServer):
    name = "OpenSearch"
    program = "opensearch"
    main_class = "OpenSearchMain"

    def prepare(self) -> list[str]:
        settings = {
            "path.home": self.folder,
            "cluster.name": "ldindex",
            "discovery.type": "single-node",
            "network.host": HOST,
            "http.port": self.port,
            "http.type": "netty4",
            "transport.port": 0,
            "transport.type": "netty4",
            # A nearly full disk would otherwise turn every index read-only.
            "cluster.routing.allocation.disk.threshold_enabled": "false",
        }
        return self.java(self.main_class, [f"{name}={value}" for name, value in settings.items()])

    def is_ready(self) -> bool:
        return self.ask("GET", "/_cluster/health", params={"wait_for_status": "yellow", "timeout": "1s"}).ok


class Elasticsearch(OpenSearch):
    name = "Elasticsearch"
    program = "elasticsearch"
