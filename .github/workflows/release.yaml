# A tag such as v0.1.0 publishes the images and the chart. A pull request only builds them.
# It needs the variable REGISTRY, a host and a path, and the secrets REGISTRY_USER and REGISTRY_PASSWORD.
name: release

on:
  push:
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  REGISTRY: ${{ vars.REGISTRY || 'localhost' }}
  PUBLISH: ${{ github.ref_type == 'tag' }}

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Read the version
        run: |
          version=$(jq -r .version package.json)
          [[ $PUBLISH == false || $GITHUB_REF_NAME == "v$version" ]] || { echo "package.json has $version" >&2; exit 1; }
          echo "VERSION=$version" >>"$GITHUB_ENV"
      - uses: docker/setup-qemu-action@v3
      - uses: docker/setup-buildx-action@v3
      - uses: azure/setup-helm@v4
      - uses: docker/login-action@v3
        if: env.PUBLISH == 'true'
        with:
          registry: ${{ env.REGISTRY }}
          username: ${{ secrets.REGISTRY_USER }}
          password: ${{ secrets.REGISTRY_PASSWORD }}
      - uses: docker/build-push-action@v6
        with:
          context: .
          platforms: linux/amd64,linux/arm64
          tags: ${{ env.REGISTRY }}/trawl:${{ env.VERSION }}
          push: ${{ env.PUBLISH }}
      - uses: docker/build-push-action@v6
        with:
          context: .
          file: Dockerfile.browser
          platforms: linux/amd64,linux/arm64
          tags: ${{ env.REGISTRY }}/trawl-browser:${{ env.VERSION }}
          push: ${{ env.PUBLISH }}
      - run: hack/package-chart "$REGISTRY/trawl" dist
      - if: env.PUBLISH == 'true'
        run: helm push "dist/trawl-$VERSION.tgz" "oci://$REGISTRY/charts"
      - uses: actions/upload-artifact@v4
        with:
          name: chart
          path: dist/trawl-*.tgz
