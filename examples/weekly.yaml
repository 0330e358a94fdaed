# A crawl every Monday night, deduplicated against the one before and kept in a bucket.
apiVersion: trawl.dev/v1
kind: CrawlSchedule
metadata:
  name: weekly
spec:
  schedule: "0 2 * * 1"
  timeZone: Europe/Oslo
  jobTemplate:
    spec:
      seeds: ["https://example.org/"]
      storage: { size: 5Gi, whenDeleted: Delete }
      settings:
        identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
        dedup: { conditional: true }
        output:
          upload: { bucket: my-crawls, region: eu-north-1, secretName: s3-keys, deleteLocal: true }
