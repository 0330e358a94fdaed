{{- if .Values.crds.install }}
# Generated from crds/ by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: crawlprofiles.trawl.dev
  annotations:
    helm.sh/resource-policy: keep
spec:
  group: trawl.dev
  scope: Namespaced
  names:
    kind: CrawlProfile
    plural: crawlprofiles
    singular: crawlprofile
    shortNames:
      - cprof
    categories:
      - trawl
  versions:
    - name: v1
      served: true
      storage: true
      additionalPrinterColumns:
        - name: Based On
          type: string
          jsonPath: .spec.basedOn
          priority: 0
        - name: Description
          type: string
          jsonPath: .spec.description
          priority: 0
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
          priority: 0
      schema:
        openAPIV3Schema:
          type: object
          description: Settings that CrawlJobs share.
          properties:
            spec:
              description: The shared settings.
              type: object
              properties:
                description:
                  description: What the profile is for.
                  type: string
                  maxLength: 2048
                basedOn:
                  description: A profile in the same namespace whose settings these are laid over.
                  type: string
                  maxLength: 253
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                      message: must be a Kubernetes object's name
                settings:
                  description: Settings for the jobs that use this profile. May be incomplete.
                  type: object
                  properties:
                    identity:
                      description: Who is crawling.
                      type: object
                      properties:
                        contactUrl:
                          description: A page that tells site owners who is crawling and why. Sent in User-Agent. A job needs one.
                          type: string
                          maxLength: 512
                          x-kubernetes-validations:
                            - rule: self.matches(r'^https?:\/\/[!-~]+$')
                              message: must be an http or https URL
                        from:
                          description: An email address that site owners can write to. Sent as From. A job needs one.
                          type: string
                          maxLength: 254
                          x-kubernetes-validations:
                            - rule: self.matches(r'^[!-?A-~]+@[A-Za-z0-9-]+([.][A-Za-z0-9-]+)+$')
                              message: must be an email address
                        agent:
                          description: "The crawler's name in User-Agent, and the name that it looks for in robots.txt. Default: trawl."
                          type: string
                          maxLength: 64
                          x-kubernetes-validations:
                            - rule: self.matches(r'^[A-Za-z_-]+$')
                              message: must be letters, - and _
                    scope:
                      description: Which URIs belong to the crawl.
                      type: object
                      properties:
                        preset:
                          description: "What the seeds bring into scope. Prefix: the SURT prefixes that they imply. Broad: everything. Domain:
                            their domains and subdomains. Host: their hosts. Path: their folders. None: only the seeds
                            and what rules accept. Default: Prefix."
                          type: string
                          enum:
                            - Prefix
                            - Broad
                            - Domain
                            - Host
                            - Path
                            - None
                        maxHops:
                          description: "The most hops from a seed. Embeds may go maxTransHops further. Default: 20."
                          type: integer
                          minimum: 0
                        maxTransHops:
                          description: "The most embeds in a row that are followed out of scope. Redirects do not count. Default: 2."
                          type: integer
                          minimum: 0
                          maximum: 20
                        maxRedirects:
                          description: "The most redirects in a row. No rule lifts this limit. Default: 20."
                          type: integer
                          minimum: 0
                          maximum: 40
                        maxPathDepth:
                          description: "The most slashes in a path. Default: 20."
                          type: integer
                          minimum: 1
                        rules:
                          description: Applied after the preset and its limits. The last rule whose condition holds decides.
                          maxItems: 1000
                          type: array
                          items:
                            type: object
                            properties:
                              decision:
                                type: string
                                enum:
                                  - Accept
                                  - Reject
                                description: What happens to a URI that meets the condition.
                              uriMatches:
                                type: string
                                maxLength: 4096
                                description: A JavaScript regular expression that must match the whole URI.
                              not:
                                description: Applies the decision to the URIs that do not meet the condition.
                                type: boolean
                            required:
                              - decision
                              - uriMatches
                    robots:
                      description: How robots.txt is treated.
                      type: object
                      properties:
                        policy:
                          description: "Whether robots.txt is obeyed, as RFC 9309 says. It is archived either way. Default: Obey."
                          type: string
                          enum:
                            - Obey
                            - Ignore
                        refresh:
                          description: "How long a robots.txt is used before it is fetched again. Default: 24h."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                    politeness:
                      description: How long a host rests between fetches.
                      type: object
                      properties:
                        delayFactor:
                          description: "The wait after a fetch, as a multiple of the time it took. Default: 5."
                          type: number
                          minimum: 0
                        minDelay:
                          description: "The shortest wait between two fetches from a host. Wins over maxDelay. Default: 3s."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                        maxDelay:
                          description: "The longest wait that delayFactor can cause. Default: 30s."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                        minInterval:
                          description: "The shortest time between the starts of two fetches from a host. Default: 0s."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                        totalBandwidth:
                          description: "Bytes a second for the whole job, on average. 0 is no limit. Default: 0."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self >= 0 : self.matches(r'^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$')"
                              message: must be a size such as 4096, 100Mi or 10Gi
                          maxLength: 32
                        maxCrawlDelay:
                          description: "The longest wait that a Crawl-delay or a Retry-After can ask for. Default: 5m."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                    retry:
                      description: What happens after a failure that may pass.
                      type: object
                      properties:
                        max:
                          description: "How often a failed lookup or connection, a 429 or a 503 is tried again. Default: 3."
                          type: integer
                          minimum: 0
                        delay:
                          description: "How long the host is left alone before each retry. Default: 30s."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                    fetch:
                      description: Lookups, connections and downloads.
                      type: object
                      properties:
                        concurrency:
                          description: "The most fetches at once in a pod, one to a host. Default: 200."
                          type: integer
                          minimum: 1
                          maximum: 20000
                        timeout:
                          description: "A longer download is cut, kept and marked timeTrunc. Default: 20m."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                        idleTimeout:
                          description: "The longest wait for a lookup, a connection or the next byte. Default: 20s."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                        maxLength:
                          description: "A longer body is cut, kept and marked lenTrunc. Default: 10Gi."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self >= 0 : self.matches(r'^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$')"
                              message: must be a size such as 4096, 100Mi or 10Gi
                          maxLength: 32
                        dnsServers:
                          description: Resolvers to use in place of the system's, such as 192.0.2.1 or 127.0.0.1:5353.
                          maxItems: 16
                          type: array
                          items:
                            type: string
                            maxLength: 64
                        dnsRefresh:
                          description: "How long a host's addresses are used before the next lookup. Default: 6h."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
                        allowNetworks:
                          description: Networks that may be crawled although they are not public, such as 10.1.0.0/16.
                          maxItems: 256
                          type: array
                          items:
                            type: string
                            maxLength: 64
                    output:
                      description: The archive files.
                      type: object
                      properties:
                        formats:
                          description: "The archive formats to write. Default: [ARC]."
                          minItems: 1
                          maxItems: 8
                          type: array
                          items:
                            type: string
                            enum:
                              - ARC
                        compress:
                          description: "Compresses each record as a gzip member of its own. Default: true."
                          type: boolean
                        prefix:
                          description: "The start of each archive file's name. Default: IAH."
                          type: string
                          maxLength: 64
                          x-kubernetes-validations:
                            - rule: self.matches(r'^[A-Za-z0-9][A-Za-z0-9._-]*$')
                              message: must be letters, digits, dots, - and _
                        maxFileSize:
                          description: "A file is closed at this size. A record is never split. Default: 100Mi."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self >= 0 : self.matches(r'^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$')"
                              message: must be a size such as 4096, 100Mi or 10Gi
                          maxLength: 32
                        minFreeSpace:
                          description: "With less room than this on a volume, the job pauses until there is more. Default: 256Mi."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self >= 0 : self.matches(r'^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$')"
                              message: must be a size such as 4096, 100Mi or 10Gi
                          maxLength: 32
                    limits:
                      description: The crawl ends, as Succeeded, when it reaches any of these.
                      type: object
                      properties:
                        documents:
                          description: "Downloads, DNS records and robots.txt included. 0 is no limit. Default: 0."
                          type: integer
                          minimum: 0
                        bytes:
                          description: "Bytes downloaded, headers included. 0 is no limit. Default: 0."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self >= 0 : self.matches(r'^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$')"
                              message: must be a size such as 4096, 100Mi or 10Gi
                          maxLength: 32
                        duration:
                          description: "Time spent crawling, without pauses. 0 is no limit. Default: 0."
                          x-kubernetes-int-or-string: true
                          x-kubernetes-validations:
                            - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                              message: must be a duration such as 500ms, 30s or 1h30m
                          maxLength: 32
{{- end }}
