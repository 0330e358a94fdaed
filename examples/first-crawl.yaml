# Put your own contact page, address and seeds here before you run it.
apiVersion: trawl.dev/v1
kind: CrawlProfile
metadata:
  name: library
spec:
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
---
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: first-crawl
spec:
  profile: library
  seeds: ["https://example.org/"]
  storage: { size: 5Gi }
  settings:
    scope:
      rules:
        - { decision: Reject, uriMatches: ".*/calendar\\?.*" }
    limits: { documents: 1000 }
