# The .html files below one folder, saved as a folder tree (Heritrix manual, A.3).
# abc.html and ABC.html are two pages, as they always are unless the Lowercase rule is added.
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: mirror-html
spec:
  seeds: ["http://www.example.org/bar/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    scope:
      maxTransHops: 0
      rules:
        - { decision: Reject, uriMatches: '.*(/|\.html)', not: true }
    output:
      formats: [Mirror]
