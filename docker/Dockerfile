# The stc command. Build it from the repository's root: docker build -f docker/Dockerfile .
FROM python:3.13-slim AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY .ci/hatch_build.py .ci/
COPY stc_neo4j/ stc_neo4j/
COPY cypher/ cypher/
RUN pip wheel --no-cache-dir --wheel-dir /wheels .

FROM python:3.13-slim
RUN --mount=type=bind,from=build,source=/wheels,target=/wheels \
    pip install --no-cache-dir --no-index /wheels/*.whl \
    && useradd --create-home --uid 1000 stc \
    && install -d -o stc -g stc /work \
    && install -d -m 1777 /var/cache/stc
# Any user can write here, so that `--user` can match the owner of a mounted folder.
ENV XDG_CACHE_HOME=/var/cache/stc \
    MPLCONFIGDIR=/var/cache/stc/matplotlib
USER 1000:1000
WORKDIR /work
ENTRYPOINT ["stc"]
CMD ["--help"]
