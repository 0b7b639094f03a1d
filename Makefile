PYTHON ?= python3
BIN := .venv/bin
# The tests start hundreds of processes, and each would compile every module anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test jars quick test-newest test-stores lint soak benchmark

demo: .venv/servers-installed
	$(BIN)/ldindex demo

# Tests of one file run in one process, so that they share its servers. Three keep two cores busy.
test: lint jars
	$(BIN)/pytest -n 3 --dist loadfile --durations 25

jars: .venv/dev-installed
	$(BIN)/python -m indexer.stack fuseki solr opensearch elasticsearch rdf4j-server

# The tests that need no server, no browser and no outside data.
quick: .venv/dev-installed
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests that write to an index, against Elasticsearch 8 and OpenSearch 3.
# For Solr 10, unpack its distribution and add LDINDEX_TEST_SOLR=FOLDER.
test-newest: .venv/dev-installed
	$(BIN)/python -m indexer.stack fuseki solr elasticsearch-8 opensearch-3
	LDINDEX_TEST_SERVERS=newest $(BIN)/pytest -n 2 --dist loadfile tests/core tests/bibjson tests/test_solr_conf.py

# Every profile from a file and from five triple stores. 'make test' has a short form of this.
test-stores: .venv/dev-installed
	$(BIN)/python -m indexer.stack fuseki blazegraph rdf4j
	LDINDEX_TEST_STORES=all $(BIN)/pytest tests/profiles/test_portability.py

# 'make test' has a short form of this. Another sequence: make soak SEED=2
soak: .venv/dev-installed
	LDINDEX_SOAK_EDITS=1200 LDINDEX_SOAK_SEED=$(or $(SEED),1) $(BIN)/pytest -s --timeout 3600 tests/core/test_soak.py tests/core/test_edits.py

# Compiled first, as an ordinary install is, or every run would begin by compiling its modules.
benchmark: .venv/dev-installed
	$(BIN)/python -m compileall -qq indexer .venv/lib || true
	$(BIN)/python -m benchmarks $(ARGS)

.venv/%-installed: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable ".[$*]"
	touch $@
