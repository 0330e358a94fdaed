# Needs Node 24, npm and bash, and for RocksDB's binary glibc 2.34 and the libstdc++ of GCC 12 (GLIBCXX_3.4.30) or later.
# Debian 12 has those; Debian 11 and RHEL 9 do not. Nor will Alpine do: the binary published for musl is linked to glibc.
ARG BASE=node:24-slim

FROM ${BASE} AS packages
WORKDIR /app
COPY package.json package-lock.json ./
# The library that drives Chromium is in the other image: see Dockerfile.browser.
RUN npm pkg delete dependencies.puppeteer-core && npm ci --ignore-scripts --omit=dev --no-audit --no-fund
# Or such an image would be built without a word, and every crawl in it would crash.
RUN node -e 'import("@harperfast/rocksdb-js")' || { \
  echo "RocksDB does not load on this BASE. It needs Node 24, glibc 2.34 and GLIBCXX_3.4.30, as in Debian 12." >&2; exit 1; }

FROM packages AS build
# Adds only the compiler, at the lock file's version. The linters and test tools would take most of the build's time.
RUN npm pkg set --json "devDependencies=$(node -p 'const { devDependencies } = require("./package.json"); \
      JSON.stringify(devDependencies, ["typescript", "@types/node"])')" && \
    npm install --ignore-scripts --no-audit --no-fund
COPY . .
RUN node_modules/.bin/tsc -p tsconfig.build.json && chmod +x dist/cli/trawl.js && cp -r cli/console/web dist/cli/console/

FROM ${BASE}
WORKDIR /app
COPY --from=packages /app /app
RUN ln -s /app/dist/cli/trawl.js /usr/local/bin/trawl
COPY --from=build /app/dist dist
USER 65532:65532
ENTRYPOINT ["trawl"]
