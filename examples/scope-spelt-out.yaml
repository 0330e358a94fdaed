# Heritrix's default scope as rules, to be taken apart and changed (Heritrix manual, 6.1.1.2).
# Prerequisites need no rule: they are always fetched.
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: scope-spelt-out
spec:
  seeds: ["http://www.example.org/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    scope:
      preset: None
      rules:
        - { decision: Accept, underPrefixes: { seeds: true } }
        - { decision: Reject, hopsOver: 20 }
        - { decision: Accept, transcludedWithin: 2 }
        - { decision: Reject, pathRepeatsOver: 2 }
        - { decision: Reject, pathDepthOver: 20 }
