# One host, and only two years of its endless calendar (Heritrix manual, A.1).
# Trawl would cut the calendar by itself once it is empty (docs/traps.md). A rule stops it where you choose.
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: calendar-trap
spec:
  seeds: ["http://www.example.org/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    scope:
      maxHops: 15
      rules:
        # Not even embeds and redirects leave the host.
        - { decision: Reject, onHosts: { list: [www.example.org] }, not: true }
        - { decision: Reject, uriMatches: '.*/calendar\?(?!year=200[56]&).*' }
