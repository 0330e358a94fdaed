# The name is the crawl: applied again it stays finished, and a new name crawls anew.
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata: { name: city-spring }
spec:
  profile: house-rules
  seedsFrom: [{ configMapKeyRef: { name: city-seeds, key: seeds.csv } }]
  settings:
    limits: { documents: 100000 }
