# The default target is the indexer: docker build -t ldindex .
FROM python:3.12-slim AS installed
# Extras in brackets, such as [bibjson,references].
ARG EXTRAS=""
COPY . /src
RUN pip install --no-cache-dir "/src${EXTRAS}"

# Apache Jena publishes no image, so Fuseki is built from the jars that 'ldindex stack' runs.
FROM installed AS fuseki-jars
RUN pip install --no-cache-dir "/src[servers]" && XDG_CACHE_HOME=/cache python -m indexer.stack fuseki

FROM eclipse-temurin:21-jre AS fuseki
COPY --from=fuseki-jars /cache/ldindex/jars /jars
ENV CLASSPATH="/jars/*"
RUN useradd --system fuseki && install -d -o fuseki /data /data/changes
USER fuseki
WORKDIR /data

FROM installed AS indexer
RUN useradd --create-home ldindex && install -d -o ldindex /job
USER ldindex
WORKDIR /job
ENTRYPOINT ["ldindex"]
CMD ["--help"]
