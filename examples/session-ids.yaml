# One site puts a session id of its own at the end of each URL (Heritrix manual, 6.2.1.1).
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: session-ids
spec:
  seeds: ["http://www.example.org/", "http://www.example.net/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    overrides:
      - domain: example.org
        settings:
          canonicalization:
            rules:
              - { match: "(.+)[?&]cid=[0-9A-Za-z]{32}", replace: "$1" }
