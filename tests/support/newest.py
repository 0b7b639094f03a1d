"""The next major version of each index server, for 'make test-newest'."""

import os
from pathlib import Path

from indexer.stack import Elasticsearch, OpenSearch, Solr, solr_home
from indexer.stack.process import HOST


class UnpackedSolr(Solr):
    """Solr 10 from its own distribution, in the folder that LDINDEX_TEST_SOLR names. It needs a Java 21 or later."""

    def prepare(self):
        home = self.folder / "home"
        solr_home.write_home(home, self.cores, self._password)
        settings = {
            "SOLR_LOGS_DIR": self.folder,
            "SOLR_PID_DIR": self.folder,
            "SOLR_HOST_BIND": HOST,
            "SOLR_MODULES": "analysis-extras",
        }
        script = Path(os.environ["LDINDEX_TEST_SOLR"], "bin", "solr")
        options = ["--foreground", "--force", "--user-managed", "--port", str(self.port), "--solr-home", str(home)]
        return ["env", *(f"{name}={value}" for name, value in settings.items()), str(script), "start", *options]


class OpenSearch3(OpenSearch):
    program = "opensearch-3"
    main_class = "OpenSearch3Main"


class Elasticsearch8(Elasticsearch):
    program = "elasticsearch-8"
    main_class = "org.elasticsearch.node.Elasticsearch8Main"

    def java(self, main, arguments):
        """It needs Zstandard's library, which only its own distribution has. Debian's is lent to it."""
        library = self.folder / "libzstd.so"
        library.unlink(missing_ok=True)
        library.symlink_to(next(Path("/usr").glob("lib/*/libzstd.so.1")))
        properties = {"es.nativelibs.path": self.folder, "org.elasticsearch.nativeaccess.enableVectorLibrary": "false"}
        return super().java(main, arguments, properties)
