apiVersion: trawl.dev/v1
kind: CrawlProfile
metadata: { name: house-rules }
spec:
  description: Who we are, and how we behave
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    output: { formats: [WARC] }
