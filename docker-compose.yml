# 'docker compose up' starts Fuseki and Solr, indexes the sample catalogue, and then follows each edit.
# Neither server asks for a password, so their ports are open to this machine only.
services:
  fuseki:
    build:
      context: .
      target: fuseki
    # A new store gets the sample catalogue.
    command:
      - bash
      - -ec
      - |
        [ -d tdb2 ] || java tdb2.tdbloader --loc tdb2 /examples/demo/catalogue.ttl
        exec java org.apache.jena.fuseki.main.cmds.FusekiMainCmd --port 3030 --config /examples/fuseki.ttl
    ports:
      - "127.0.0.1:3030:3030"
    volumes:
      - ./examples:/examples:ro
      - fuseki-data:/data
      - fuseki-changes:/data/changes
    healthcheck:
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/3030"]
      interval: 5s
      retries: 30

  solr:
    image: solr:9.10
    environment:
      SOLR_MODULES: analysis-extras
    # A core is copied from solr-conf when it is first made. Later changes need a new solr-data volume.
    command:
      - bash
      - -ec
      - |
        precreate-core authority /solr-conf/authority
        exec solr-precreate biblio /solr-conf/biblio
    ports:
      - "127.0.0.1:8983:8983"
    volumes:
      - ./solr-conf:/solr-conf:ro
      - solr-data:/var/solr
    healthcheck:
      test: ["CMD", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:8983/solr/biblio/select?q=*:*&rows=0"]
      interval: 5s
      retries: 30

  indexer:
    build:
      context: .
      target: indexer
    command:
      - index
      - --source=http://fuseki:3030/ds
      - --solr=http://solr:8983/solr/biblio
      - --changes=/changes
      - --watch
    volumes:
      - fuseki-changes:/changes:ro
      - indexer-state:/job
    depends_on:
      fuseki:
        condition: service_healthy
      solr:
        condition: service_healthy

volumes:
  fuseki-data:
  fuseki-changes:
  solr-data:
  indexer-state:
