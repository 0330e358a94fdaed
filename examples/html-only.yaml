# Up to 50 pages from each host. Only HTML is read for links, and only good HTML is stored (Heritrix manual, A.2).
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: html-only
spec:
  seeds: ["http://www.example.org/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    quotas:
      perHost: { documents: 50 }
    extract: { css: false, javascript: false, swf: false, pdf: false, xml: false, sitemaps: false, feeds: false }
    fetch:
      midFetchRules: &only-good-html
        - { decision: Reject, contentTypeMatches: text/html, statuses: [200], not: true }
    output:
      rules: *only-good-html
