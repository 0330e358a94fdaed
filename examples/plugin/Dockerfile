# docker build --build-arg BASE=REGISTRY/trawl:0.1.0 -t REGISTRY/trawl-playlists .
ARG BASE
FROM ${BASE}
COPY playlists.mjs /plugins/
