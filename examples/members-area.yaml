# A site with a login form. Keep the real Secret out of Git.
apiVersion: v1
kind: Secret
metadata:
  name: members-login
stringData: { username: archivist, password: change-me }
---
apiVersion: trawl.dev/v1
kind: CrawlJob
metadata:
  name: members-area
spec:
  seeds: ["http://www.example.org/members/"]
  settings:
    identity: { contactUrl: "https://example.org/crawl", from: crawl@example.org }
    credentials:
      - server: www.example.org
        secretName: members-login
        form: { page: /login, action: /session, usernameField: user }
    scope:
      rules:
        - { decision: Reject, uriMatches: ".*/logout" }
