{{- if .Values.crds.install }}
# Generated from crds/ by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: crawljobs.trawl.dev
  annotations:
    helm.sh/resource-policy: keep
spec:
  group: trawl.dev
  scope: Namespaced
  names:
    kind: CrawlJob
    plural: crawljobs
    singular: crawljob
    shortNames:
      - crawl
    categories:
      - trawl
  versions:
    - name: v1
      served: true
      storage: true
      subresources:
        status: {}
        scale:
          specReplicasPath: .spec.replicas
          statusReplicasPath: .status.replicas
          labelSelectorPath: .status.selector
      additionalPrinterColumns:
        - name: Phase
          type: string
          jsonPath: .status.phase
          priority: 0
        - name: Ready
          type: string
          jsonPath: .status.readyPods
          priority: 0
        - name: Downloaded
          type: integer
          jsonPath: .status.progress.downloaded
          priority: 0
        - name: Queued
          type: integer
          jsonPath: .status.progress.queued
          priority: 0
        - name: Failed
          type: integer
          jsonPath: .status.progress.failed
          priority: 0
        - name: Size
          type: string
          jsonPath: .status.progress.size
          priority: 0
        - name: Rate
          type: string
          jsonPath: .status.progress.rate
          priority: 0
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
          priority: 0
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
          priority: 0
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
      schema:
        openAPIV3Schema:
          type: object
          description: A crawl of the web into archive files.
          required:
            - spec
          x-kubernetes-validations:
            - rule: self.metadata.name.matches(r'^[a-z0-9]([a-z0-9-]{0,44}[a-z0-9])?$')
              message: metadata.name must be at most 46 lower-case letters, digits and dashes
          properties:
            spec:
              description: What to crawl, and how.
              type: object
              properties:
                description:
                  description: What the crawl is for. Written into each archive file's header.
                  type: string
                  maxLength: 2048
                profile:
                  description: A CrawlProfile in the same namespace, taken as it is when the job starts.
                  type: string
                  maxLength: 253
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                      message: must be a Kubernetes object's name
                followProfile:
                  description: "Applies later edits of the profile to the running job too. Default: false."
                  type: boolean
                seeds:
                  description: URLs to start from. A line that begins with + only widens the scope, and one with - narrows it.
                  maxItems: 10000
                  type: array
                  items:
                    type: string
                    maxLength: 4096
                seedsFrom:
                  description: More seeds, from lists with one on each line.
                  maxItems: 64
                  type: array
                  items:
                    type: object
                    properties:
                      configMapKeyRef:
                        description: A list in a ConfigMap of the job's namespace.
                        type: object
                        properties:
                          name:
                            type: string
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                                message: must be a Kubernetes object's name
                            description: The ConfigMap's name.
                          key:
                            type: string
                            minLength: 1
                            maxLength: 253
                            description: The key that holds the list.
                        required:
                          - name
                          - key
                      file:
                        description: A list in a file, relative to the YAML. Local runs only.
                        type: string
                        minLength: 1
                        maxLength: 4096
                    x-kubernetes-validations:
                      - rule: has(self.configMapKeyRef) != has(self.file)
                        message: must have exactly one of configMapKeyRef and file
                replicas:
                  description: "The number of crawler pods. It can change mid-crawl. Default: 1."
                  type: integer
                  minimum: 1
                  maximum: 100
                  default: 1
                state:
                  description: "What the job should be doing. A paused job can go on; a stopped one only by a restore. Default: Running."
                  type: string
                  enum:
                    - Running
                    - Paused
                    - Stopped
                checkpoint:
                  description: Points that the crawl can be brought back to.
                  type: object
                  properties:
                    request:
                      description: Each new value takes one checkpoint, under that name.
                      type: string
                      maxLength: 50
                      x-kubernetes-validations:
                        - rule: self.matches(r'^[a-z0-9][a-z0-9-]*$')
                          message: must be lower-case letters, digits and dashes
                    every:
                      description: "Takes a checkpoint this often while the job runs. 0 is never. Default: 0."
                      x-kubernetes-int-or-string: true
                      x-kubernetes-validations:
                        - rule: "type(self) == int ? self == 0 : self.matches(r'^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$')"
                          message: must be a duration such as 500ms, 30s or 1h30m
                      maxLength: 32
                    keep:
                      description: "How many of the newest checkpoints are kept. Default: 3."
                      type: integer
                      minimum: 1
                      maximum: 100
                restore:
                  description: Each new value replaces the crawl's state, once. Later files are set aside.
                  type: object
                  properties:
                    checkpoint:
                      description: The checkpoint. With job and without this, its final state.
                      type: string
                      maxLength: 63
                      x-kubernetes-validations:
                        - rule: self.matches(r'^[a-z0-9][a-z0-9-]*$')
                          message: must be lower-case letters, digits and dashes
                    job:
                      description: Another job of the namespace to take the state from.
                      type: string
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                          message: must be a Kubernetes object's name
                    request:
                      description: Any text. Change it to restore the same checkpoint again.
                      type: string
                      maxLength: 63
                  x-kubernetes-validations:
                    - rule: has(self.checkpoint) || has(self.job)
                      message: must have checkpoint, job or both
                nats:
                  description: An existing NATS cluster, in place of the job's own server. Cannot be changed.
                  type: object
                  properties:
                    url:
                      type: string
                      maxLength: 1024
                      x-kubernetes-validations:
                        - rule: self.matches(r'^(nats|tls):\/\/[^,@ ]+(,(nats|tls):\/\/[^,@ ]+)*$')
                          message: must be a URL such as nats://host:4222 or tls://host, with no credentials
                      description: The servers, separated by commas. They need JetStream.
                    secretName:
                      description: A Secret with any of the keys user, password, token, creds, ca.crt, tls.crt and tls.key.
                      type: string
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                          message: must be a Kubernetes object's name
                  required:
                    - url
                storage:
                  description: The volumes that hold the frontier and the archives.
                  type: object
                  properties:
                    size:
                      description: "The size of each pod's volume. It can grow, not shrink. Default: 20Gi."
                      x-kubernetes-int-or-string: true
                      x-kubernetes-validations:
                        - rule: "type(self) == int ? self >= 0 : self.matches(r'^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$')"
                          message: must be a size such as 4096, 100Mi or 10Gi
                      maxLength: 32
                    className:
                      description: The storage class. The cluster's default if unset. Cannot be changed.
                      type: string
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                          message: must be a Kubernetes object's name
                    whenDeleted:
                      description: "What happens to the volumes, and so to the archives, when the job is deleted. Default: Retain."
                      type: string
                      enum:
                        - Retain
                        - Delete
                settings:
                  description: "Laid over the profile's settings: objects merge, lists replace."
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
              x-kubernetes-validations:
                - rule: oldSelf.?state != optional.of('Stopped') || self.?state == oldSelf.?state || (has(self.restore) && self.?restore
                    != oldSelf.?restore)
                  message: a stopped job cannot be started again, except by a restore
                  fieldPath: .state
                - rule: "!quantity(has(self.storage) && has(self.storage.size) ? string(self.storage.size) :
                    '20Gi').isLessThan(quantity(has(oldSelf.storage) && has(oldSelf.storage.size) ?
                    string(oldSelf.storage.size) : '20Gi'))"
                  message: cannot shrink
                  fieldPath: .storage.size
                - rule: self.?storage.?className == oldSelf.?storage.?className
                  message: cannot be changed
                  fieldPath: .storage.className
                - rule: self.?nats == oldSelf.?nats
                  message: cannot be changed
                  fieldPath: .nats
            status:
              description: What the crawl is doing. Only the operator writes it.
              default:
                observedGeneration: -1
              type: object
              properties:
                observedGeneration:
                  description: The generation of the spec that this status is about.
                  type: integer
                phase:
                  description: Where the job is in its life.
                  type: string
                  enum:
                    - Pending
                    - Running
                    - Pausing
                    - Paused
                    - Checkpointing
                    - Resizing
                    - Stopping
                    - Succeeded
                    - Stopped
                    - Failed
                readyPods:
                  description: Pods that report, out of those wanted.
                  type: string
                replicas:
                  description: The number of pods that share the crawl.
                  type: integer
                selector:
                  description: The label selector of the crawler pods.
                  type: string
                checkpoints:
                  description: The checkpoints that can be restored, oldest first.
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        description: The name to restore it by.
                      number:
                        type: integer
                        description: Its place among the job's checkpoints.
                      time:
                        type: string
                        description: When it was ordered.
                      shards:
                        type: integer
                        description: The number of pods that it is spread over.
                    required:
                      - name
                      - number
                      - time
                      - shards
                progress:
                  description: What the crawl has done and committed.
                  type: object
                  properties:
                    discovered:
                      type: integer
                      description: URIs accepted into the crawl.
                    queued:
                      type: integer
                      description: URIs waiting or being fetched.
                    downloaded:
                      type: integer
                      description: URIs archived, whatever their HTTP status.
                    failed:
                      type: integer
                      description: URIs given up on.
                    disregarded:
                      type: integer
                      description: URIs that robots.txt or the address guard ruled out.
                    bytes:
                      type: integer
                      description: Bytes downloaded, headers included.
                    inTransit:
                      type: integer
                      description: Links on their way between pods. They count as discovered on arrival, if they are new.
                    size:
                      type: string
                      description: The bytes downloaded, for people.
                    documentsPerSecond:
                      type: number
                      description: Downloads a second, over the last 20 seconds.
                    bytesPerSecond:
                      type: number
                      description: Bytes a second, over the last 20 seconds.
                    rate:
                      type: string
                      description: Downloads a second, for people.
                  required:
                    - discovered
                    - queued
                    - downloaded
                    - failed
                    - disregarded
                    - bytes
                    - inTransit
                    - size
                    - documentsPerSecond
                    - bytesPerSecond
                    - rate
                warnings:
                  description: The first seeds that were skipped or not archived, and why.
                  type: array
                  items:
                    type: string
                startTime:
                  description: When the job began to crawl.
                  type: string
                  format: date-time
                completionTime:
                  description: When the job ended.
                  type: string
                  format: date-time
                control:
                  description: The operator's directive, which every pod watches and obeys.
                  type: object
                  properties:
                    action:
                      type: string
                      enum:
                        - Run
                        - Pause
                        - Drain
                        - Move
                        - Restore
                        - Stop
                      description: What the pods must do. A resize is Drain, which ends all fetches and handoffs, and then Move.
                    epoch:
                      type: integer
                      description: Rises with each new directive. A pod reports the one that it obeys.
                    revision:
                      type: string
                      description: The revision of the seeds and settings to crawl with.
                    shards:
                      type: integer
                      description: The number of pods that own partitions.
                    resizeTo:
                      description: The number that will, during a resize.
                      type: integer
                    generation:
                      type: integer
                      description: Rises with each resize and restore. Messages of another generation are ignored.
                    volumes:
                      type: array
                      items:
                        type: string
                      description: The identity of each pod's volume, retired ones included.
                    checkpoint:
                      description: The latest checkpoint.
                      type: object
                      properties:
                        name:
                          type: string
                          description: The name to restore it by.
                        number:
                          type: integer
                          description: Its place among the job's checkpoints.
                        time:
                          type: string
                          description: When it was ordered.
                        shards:
                          type: integer
                          description: The number of pods that it is spread over.
                        request:
                          description: The last spec.checkpoint.request that was granted.
                          type: string
                        done:
                          type: boolean
                          description: Whether every pod has taken it.
                        oldest:
                          type: integer
                          description: Checkpoints with a lower number are deleted.
                      required:
                        - name
                        - number
                        - time
                        - shards
                        - done
                        - oldest
                    restore:
                      description: The latest restore.
                      type: object
                      properties:
                        id:
                          type: string
                          description: The spec.restore that was granted.
                        job:
                          description: The job that the state comes from, if it is another.
                          type: string
                        checkpoint:
                          description: The checkpoint's name. Unset for a job's final state.
                          type: string
                        keepBefore:
                          type: integer
                          description: Files written since the checkpoint of this number are set aside.
                      required:
                        - id
                        - keepBefore
                    ending:
                      description: Why the crawl ends, when the action is Stop.
                      type: string
                      enum:
                        - Exhausted
                        - DocumentLimit
                        - ByteLimit
                        - TimeLimit
                        - StoppedByUser
                        - Abandoned
                  required:
                    - action
                    - epoch
                    - revision
                    - shards
                    - generation
                    - volumes
                conditions:
                  description: "Ready: the job is doing what its spec says. Reconciling: not yet. Stalled: it needs an edit."
                  type: array
                  items:
                    type: object
                    properties:
                      type:
                        type: string
                        description: Ready, Reconciling, Stalled or Complete.
                      status:
                        type: string
                        enum:
                          - "True"
                          - "False"
                        description: Whether the condition holds.
                      reason:
                        type: string
                        description: The cause, as one CamelCase word.
                      message:
                        type: string
                        description: The cause, for people.
                      observedGeneration:
                        type: integer
                        description: The generation of the spec that the condition is about.
                      lastTransitionTime:
                        type: string
                        format: date-time
                        description: When the status last changed.
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - observedGeneration
                      - lastTransitionTime
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - type
{{- end }}
