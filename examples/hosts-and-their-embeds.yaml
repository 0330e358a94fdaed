# Exactly the seeds' hosts, and embeds only from the same domains (Heritrix manual, 6.1.1.2).
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: hosts-and-their-embeds
spec:
  seeds: ["http://www.example.org/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    scope:
      preset: None
      rules:
        - { decision: Accept, onHosts: { seeds: true } }
        - { decision: Accept, transcludedWithin: 2 }
        - { decision: Reject, onDomains: { seeds: true }, not: true }
