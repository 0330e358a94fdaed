# The job that `npm start` runs. It adds the seed, since the site's port is chosen when it starts.
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: bundled-site
spec:
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    # Only a server of one's own may be crawled this fast.
    politeness: { delayFactor: 0, minDelay: 50ms }
