# Neo4j with Graph Data Science, and the stc command. See docs/server.md.
name: stc-neo4j

services:
  neo4j:
    image: neo4j:5.26-community
    environment:
      # The image turns other NEO4J_ variables into settings, so NEO4J_PASSWORD must stay out.
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set NEO4J_PASSWORD to 8 or more characters}
      NEO4J_PLUGINS: '["graph-data-science"]'
      NEO4J_server_memory_heap_max__size: ${STC_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${STC_PAGE_CACHE:-1g}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    volumes:
      - data:/data
    healthcheck:
      # The password travels in the environment, because arguments are public.
      test:
        - CMD-SHELL
        - NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$${NEO4J_AUTH#*/}" cypher-shell "RETURN 1"
      interval: 15s
      timeout: 15s
      retries: 5
      start_period: 3m
    stop_grace_period: 2m

  stc:
    # A profile keeps `up` from starting it; `run stc` does.
    profiles: [cli]
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      # Not neo4j://, whose routing table would name an address outside this container.
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set NEO4J_PASSWORD to 8 or more characters}
    volumes:
      - cache:/var/cache/stc
    depends_on:
      neo4j:
        condition: service_healthy

volumes:
  data:
  cache:
