# Any image with Node 24, npm and bash will do.
ARG BASE=node:24-slim

FROM ${BASE} AS packages
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --omit=dev --no-audit --no-fund

FROM packages AS build
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN node_modules/.bin/tsc -p tsconfig.build.json && chmod +x dist/cli/trawl.js && cp -r cli/console/web dist/cli/console/

FROM ${BASE}
WORKDIR /app
COPY --from=packages /app /app
RUN ln -s /app/dist/cli/trawl.js /usr/local/bin/trawl
COPY --from=build /app/dist dist
USER 65532:65532
ENTRYPOINT ["trawl"]
