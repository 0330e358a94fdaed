# A job with a plugin of its own. docs/plugins.md shows how it gets to a cluster.
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: with-plugin
spec:
  seeds: ["http://www.example.org/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    # The plugin reads playlists in the place of Trawl's own extractor.
    extract: { media: None }
    plugins:
      - name: playlists
        module: { file: playlists.mjs }
        options: { maxQueryLength: 100 }
    scope:
      rules:
        - { decision: Reject, plugin: playlists }
