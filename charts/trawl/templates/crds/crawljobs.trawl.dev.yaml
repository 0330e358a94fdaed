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
        - name: Left
          type: string
          jsonPath: .status.progress.timeLeft.text
          priority: 1
        - name: Saved
          type: string
          jsonPath: .status.progress.saved
          priority: 1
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
                basedOn:
                  description: A job whose profile, seeds and settings these are laid over, as they are when this one starts.
                  type: string
                  maxLength: 253
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                      message: must be a Kubernetes object's name
                dedupAgainst:
                  description: An earlier job whose history is taken over once it has ended; empty begins a chain. WARC and dedup.digest
                    become the defaults.
                  type: string
                  maxLength: 46
                  x-kubernetes-validations:
                    - rule: self.matches(r'^([a-z0-9][a-z0-9-]*)?$')
                      message: must be a job's name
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
                  description: More seeds, from lists with one on each line. They may be CSV, and gzipped.
                  maxItems: 64
                  type: array
                  items:
                    type: object
                    properties:
                      configMapKeyRef:
                        description: A key of a ConfigMap in the job's namespace.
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
                            description: The key.
                        required:
                          - name
                          - key
                      file:
                        description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                        type: string
                        minLength: 1
                        maxLength: 4096
                      url:
                        description: "A URL that each pod downloads once. It must not change during the job: name another to edit the list."
                        type: string
                        maxLength: 2083
                        x-kubernetes-validations:
                          - rule: self.matches(r'^https?:\/\/[^@/ ]+(\/[!-~]*)?$')
                            message: must be an http or https URL with no credentials
                    x-kubernetes-validations:
                      - rule: "(has(self.configMapKeyRef) ? 1 : 0) + (has(self.file) ? 1 : 0) + (has(self.url) ? 1 : 0) == 1"
                        message: must have exactly one of configMapKeyRef, file and url
                recoverFrom:
                  description: Recovery journals of Heritrix or Trawl. What they have fetched is not fetched again, and the rest is
                    queued. A file stands for all the rotated parts beside it, and may be a folder of logs or of a
                    crawl.
                  maxItems: 64
                  type: array
                  items:
                    type: object
                    properties:
                      configMapKeyRef:
                        description: A key of a ConfigMap in the job's namespace.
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
                            description: The key.
                        required:
                          - name
                          - key
                      file:
                        description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                        type: string
                        minLength: 1
                        maxLength: 4096
                      url:
                        description: "A URL that each pod downloads once. It must not change during the job: name another to edit the list."
                        type: string
                        maxLength: 2083
                        x-kubernetes-validations:
                          - rule: self.matches(r'^https?:\/\/[^@/ ]+(\/[!-~]*)?$')
                            message: must be an http or https URL with no credentials
                    x-kubernetes-validations:
                      - rule: "(has(self.configMapKeyRef) ? 1 : 0) + (has(self.file) ? 1 : 0) + (has(self.url) ? 1 : 0) == 1"
                        message: must have exactly one of configMapKeyRef, file and url
                dedupIndexes:
                  description: CDX or CDXJ files of archives that are not to be stored again. WARC and dedup.digest become the defaults.
                  maxItems: 64
                  type: array
                  items:
                    type: object
                    properties:
                      configMapKeyRef:
                        description: A key of a ConfigMap in the job's namespace.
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
                            description: The key.
                        required:
                          - name
                          - key
                      file:
                        description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                        type: string
                        minLength: 1
                        maxLength: 4096
                      url:
                        description: "A URL that each pod downloads once. It must not change during the job: name another to edit the list."
                        type: string
                        maxLength: 2083
                        x-kubernetes-validations:
                          - rule: self.matches(r'^https?:\/\/[^@/ ]+(\/[!-~]*)?$')
                            message: must be an http or https URL with no credentials
                    x-kubernetes-validations:
                      - rule: "(has(self.configMapKeyRef) ? 1 : 0) + (has(self.file) ? 1 : 0) + (has(self.url) ? 1 : 0) == 1"
                        message: must have exactly one of configMapKeyRef, file and url
                replicas:
                  description: "The number of crawler pods. It can change mid-crawl. Default: 1."
                  type: integer
                  minimum: 1
                  maximum: 100
                  default: 1
                partitionBy:
                  description: "Domain keeps a registered domain's hosts in one pod, with one cookie jar. Cannot be changed. Default:
                    Host."
                  type: string
                  enum:
                    - Host
                    - Domain
                image:
                  description: Trawl's image with your plugins added, if the chart allows it. Cannot be changed.
                  type: string
                  maxLength: 512
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[!-~]+$')
                      message: must be an image's name
                pod:
                  description: Where and with what the crawler pods run, as far as the chart allows. An edit replaces them.
                  type: object
                  properties:
                    resources:
                      description: Laid over the chart's crawler.resources.
                      type: object
                      properties:
                        requests:
                          description: What is set aside for each pod.
                          type: object
                          properties:
                            cpu:
                              description: Cores.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maxLength: 32
                              pattern: ^[0-9]+([.][0-9]+)?m?$
                            memory:
                              description: Memory.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maxLength: 32
                              pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        limits:
                          description: What it may use. Its threads and caches follow these.
                          type: object
                          properties:
                            cpu:
                              description: Cores.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maxLength: 32
                              pattern: ^[0-9]+([.][0-9]+)?m?$
                            memory:
                              description: Memory.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maxLength: 32
                              pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                    podLabels:
                      description: Laid over the chart's crawler.podLabels.
                      type: object
                      additionalProperties:
                        type: string
                    podAnnotations:
                      description: Laid over the chart's crawler.podAnnotations.
                      type: object
                      additionalProperties:
                        type: string
                    nodeSelector:
                      description: Labels that a node must have, besides the chart's.
                      type: object
                      additionalProperties:
                        type: string
                    tolerations:
                      description: As in a Pod, besides the chart's.
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
                    affinity:
                      description: As in a Pod, in place of the chart's.
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    priorityClassName:
                      description: In place of the chart's.
                      type: string
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                          message: must be a Kubernetes object's name
                    imagePullSecrets:
                      description: Besides the chart's.
                      maxItems: 16
                      type: array
                      items:
                        type: object
                        properties:
                          name:
                            type: string
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                                message: must be a Kubernetes object's name
                            description: A Secret in the job's namespace.
                        required:
                          - name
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
                      minimum: 0
                      maximum: 0
                      maxLength: 32
                      pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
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
                patch:
                  description: Each new value fetches what the archive lacks, once, also after the job has ended.
                  type: object
                  properties:
                    request:
                      type: string
                      minLength: 1
                      maxLength: 63
                      description: Any text. Change it to patch again.
                    urls:
                      description: What to fetch with its embeds, unless it is archived well.
                      maxItems: 5000
                      type: array
                      items:
                        type: string
                        maxLength: 4096
                    embeds:
                      description: What to fetch as a part of a page, under the rules for embeds.
                      maxItems: 5000
                      type: array
                      items:
                        type: object
                        properties:
                          url:
                            type: string
                            maxLength: 4096
                            pattern: ^https?:[!-~]+$
                            description: What a page loads.
                          via:
                            type: string
                            maxLength: 4096
                            pattern: ^https?:[!-~]+$
                            description: That page.
                          hops:
                            description: The page's hop path.
                            type: string
                            maxLength: 64
                            pattern: ^([0-9]+[+])?[LEXRPIM]*$
                          headers:
                            description: Those that its script has set.
                            type: object
                            additionalProperties:
                              type: string
                              maxLength: 1000
                        required:
                          - url
                          - via
                    gaps:
                      description: Fetches the gaps that could end better now. The default, unless there are urls.
                      type: boolean
                    ignoreRobots:
                      description: "Fetches what robots.txt forbids. Default: false."
                      type: boolean
                    ignoreScope:
                      description: "Fetches what the scope rules out. Default: false."
                      type: boolean
                    followLinks:
                      description: "Lets a crawl that had nothing left go on from their links. Default: false."
                      type: boolean
                  required:
                    - request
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
                      minimum: 0
                      maxLength: 32
                      pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                    className:
                      description: The storage class. The cluster's default if unset. Cannot be changed.
                      type: string
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                          message: must be a Kubernetes object's name
                    claims:
                      description: Existing claims that every pod mounts at /volumes/CLAIM, for output.paths. Cannot be changed.
                      maxItems: 8
                      type: array
                      items:
                        type: string
                        maxLength: 56
                        x-kubernetes-validations:
                          - rule: self.matches(r'^[a-z0-9]([a-z0-9-]*[a-z0-9])?$')
                            message: must be a claim's name
                    whenDeleted:
                      description: "What happens to the volumes, and so to the archives, when the job is deleted. Default: Retain."
                      type: string
                      enum:
                        - Retain
                        - Delete
                settings:
                  description: "Laid over the profile's settings: objects merge, lists replace, and scope.moreRules add up."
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
                        userAgent:
                          description: "The form of User-Agent. Default: Mozilla/5.0 (compatible; {agent}/{version} +{contactUrl})."
                          type: string
                          maxLength: 512
                          x-kubernetes-validations:
                            - rule: self.matches(r'^[ -~]*[{]contactUrl[}][ -~]*$')
                              message: must be ASCII, and hold {contactUrl}
                        operator:
                          description: Who runs the crawl. Written in each archive file's header.
                          type: string
                          maxLength: 1024
                        organization:
                          description: Who publishes the archive. Written in each file's header.
                          type: string
                          maxLength: 1024
                        audience:
                          description: Whom the archive is for. Written in each file's header.
                          type: string
                          maxLength: 1024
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
                        seedsAsPrefixes:
                          description: "If false, only + lines and prefixesFrom make up the preset's scope. Default: true."
                          type: boolean
                        prefixesFrom:
                          description: "Lists of what else is in scope: host names, URLs or SURT prefixes."
                          maxItems: 64
                          type: array
                          items:
                            type: object
                            properties:
                              configMapKeyRef:
                                description: A key of a ConfigMap in the job's namespace.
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
                                    description: The key.
                                required:
                                  - name
                                  - key
                              file:
                                description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                type: string
                                minLength: 1
                                maxLength: 4096
                              url:
                                description: "A URL that each pod downloads once. It must not change during the job: name another to edit the list."
                                type: string
                                maxLength: 2083
                                x-kubernetes-validations:
                                  - rule: self.matches(r'^https?:\/\/[^@/ ]+(\/[!-~]*)?$')
                                    message: must be an http or https URL with no credentials
                            x-kubernetes-validations:
                              - rule: "(has(self.configMapKeyRef) ? 1 : 0) + (has(self.file) ? 1 : 0) + (has(self.url) ? 1 : 0) == 1"
                                message: must have exactly one of configMapKeyRef, file and url
                        prefixesIgnoreCase:
                          description: "Every prefix, in rules too, holds for its path in any letter case, as in Heritrix. Default: false."
                          type: boolean
                        redirectsAreSeeds:
                          description: "Where a seed redirects to is a seed too, for up to five hops. Default: true."
                          type: boolean
                        wholeSiteMoves:
                          description: "A seed that stands for a whole site still does after a redirect to a page of its new host. Default: true."
                          type: boolean
                        wwwTwins:
                          description: "What is in scope on a host is so with or without its www. too. Default: true."
                          type: boolean
                        sourceTags:
                          description: "Notes in crawl.log which seed each URI comes from. Default: false."
                          type: boolean
                        recheck:
                          description: "After an edit, queued URIs are scoped again before their fetch. Default: true."
                          type: boolean
                        logRejected:
                          description: "Writes every rejected link to scope.log, and not only seeds, embeds and redirects. Default: false."
                          type: boolean
                        maxHops:
                          description: The most hops from a seed. Embeds may go further. Unset is 20, without the steps of a paged listing.
                          type: integer
                          minimum: 0
                        transclusion:
                          description: "Embeds and redirects are followed out of scope. If false, only where rules accept them. Default: true."
                          type: boolean
                        maxTransHops:
                          description: The most embeds in a row that are followed out of scope, without redirects. Unset is all that a page needs.
                          type: integer
                          minimum: 0
                          maximum: 20
                        maxSpeculativeHops:
                          description: "How many of those embeds may be guesses, as from scripts. Default: 1."
                          type: integer
                          minimum: 0
                          maximum: 20
                        maxPathRepeats:
                          description: "How often a run of folders may come in a row, as in /a/b/a/b/. Default: 2."
                          type: integer
                          minimum: 1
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
                          description: Applied after the preset and its limits. The last rule whose conditions hold decides.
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
                                description: What happens when the conditions hold.
                              always:
                                description: Holds for every URI.
                                type: boolean
                                enum:
                                  - true
                              uriMatches:
                                description: A regular expression matches the whole URI.
                                type: string
                                maxLength: 4096
                              viaMatches:
                                description: It matches the whole URI of the page that led here.
                                type: string
                                maxLength: 4096
                              hopPathMatches:
                                description: It matches the whole hop path, such as LLE.
                                type: string
                                maxLength: 4096
                              underPrefixes:
                                description: The URI is under the SURT prefix that one of these implies.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onHosts:
                                description: It is on one of these hosts.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onDomains:
                                description: It is on one of these domains or their subdomains.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              fileTypes:
                                description: Its path ends in a usual extension of one of these.
                                minItems: 1
                                maxItems: 5
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - Image
                                    - Audio
                                    - Video
                                    - Document
                                    - Archive
                              schemes:
                                description: It has one of these schemes.
                                minItems: 1
                                maxItems: 4
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - http
                                    - https
                                    - ftp
                                    - dns
                              ports:
                                description: It is on one of these ports.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 65535
                              hopsOver:
                                description: It is more hops than this from its seed.
                                type: integer
                                minimum: 0
                              linkHopsOver:
                                description: It is more links than this from its seed.
                                type: integer
                                minimum: 0
                              transcludedWithin:
                                description: Its last hops are up to this many embeds, and any number of redirects.
                                type: integer
                                minimum: 0
                              pathDepthOver:
                                description: Its path has more slashes than this.
                                type: integer
                                minimum: 0
                              pathRepeatsOver:
                                description: A run of folders comes more often than this in a row.
                                type: integer
                                minimum: 1
                              prerequisite:
                                description: Whether it is a DNS lookup, a robots.txt or a login.
                                type: boolean
                              seed:
                                description: Whether it is a seed.
                                type: boolean
                              timeOfDay:
                                description: The time in UTC is in this span, which may pass midnight.
                                type: object
                                properties:
                                  from:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The first minute.
                                  to:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The minute after the last.
                                required:
                                  - from
                                  - to
                              plugin:
                                description: The condition of the plugin of this name holds.
                                type: string
                                maxLength: 63
                                pattern: ^[a-z][a-z0-9-]*$
                              not:
                                description: Holds when the conditions together do not.
                                type: boolean
                            required:
                              - decision
                        moreRules:
                          description: Applied after all rules, those of overrides too. They are added to the profile's, where rules replace them.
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
                                description: What happens when the conditions hold.
                              always:
                                description: Holds for every URI.
                                type: boolean
                                enum:
                                  - true
                              uriMatches:
                                description: A regular expression matches the whole URI.
                                type: string
                                maxLength: 4096
                              viaMatches:
                                description: It matches the whole URI of the page that led here.
                                type: string
                                maxLength: 4096
                              hopPathMatches:
                                description: It matches the whole hop path, such as LLE.
                                type: string
                                maxLength: 4096
                              underPrefixes:
                                description: The URI is under the SURT prefix that one of these implies.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onHosts:
                                description: It is on one of these hosts.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onDomains:
                                description: It is on one of these domains or their subdomains.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              fileTypes:
                                description: Its path ends in a usual extension of one of these.
                                minItems: 1
                                maxItems: 5
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - Image
                                    - Audio
                                    - Video
                                    - Document
                                    - Archive
                              schemes:
                                description: It has one of these schemes.
                                minItems: 1
                                maxItems: 4
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - http
                                    - https
                                    - ftp
                                    - dns
                              ports:
                                description: It is on one of these ports.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 65535
                              hopsOver:
                                description: It is more hops than this from its seed.
                                type: integer
                                minimum: 0
                              linkHopsOver:
                                description: It is more links than this from its seed.
                                type: integer
                                minimum: 0
                              transcludedWithin:
                                description: Its last hops are up to this many embeds, and any number of redirects.
                                type: integer
                                minimum: 0
                              pathDepthOver:
                                description: Its path has more slashes than this.
                                type: integer
                                minimum: 0
                              pathRepeatsOver:
                                description: A run of folders comes more often than this in a row.
                                type: integer
                                minimum: 1
                              prerequisite:
                                description: Whether it is a DNS lookup, a robots.txt or a login.
                                type: boolean
                              seed:
                                description: Whether it is a seed.
                                type: boolean
                              timeOfDay:
                                description: The time in UTC is in this span, which may pass midnight.
                                type: object
                                properties:
                                  from:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The first minute.
                                  to:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The minute after the last.
                                required:
                                  - from
                                  - to
                              plugin:
                                description: The condition of the plugin of this name holds.
                                type: string
                                maxLength: 63
                                pattern: ^[a-z][a-z0-9-]*$
                              not:
                                description: Holds when the conditions together do not.
                                type: boolean
                            required:
                              - decision
                    traps:
                      description: Which endless parts of a site are cut.
                      type: object
                      properties:
                        catchAll:
                          description: "Cuts the ever deeper links of a page that the server gives for every path. Default: true."
                          type: boolean
                        growingQueries:
                          description: "Cuts links that only add to their page's own query, and bring nothing new. Default: true."
                          type: boolean
                        similarPages:
                          description: "Cuts an endless series of empty pages, such as a calendar's. Default: true."
                          type: boolean
                    canonicalization:
                      description: Which URIs count as the same.
                      type: object
                      properties:
                        rules:
                          description: "Applied in order, to tell whether a URI has been seen. They never change what is fetched. Default:
                            [{apply: StripWww},{apply: StripSessionIds},{apply: StripColdFusionIds},{apply:
                            TidyQuery}]."
                          maxItems: 100
                          type: array
                          items:
                            type: object
                            properties:
                              apply:
                                description: A built-in rule.
                                type: string
                                enum:
                                  - Lowercase
                                  - StripWww
                                  - StripSessionIds
                                  - StripColdFusionIds
                                  - TidyQuery
                              match:
                                description: A regular expression for the whole URI.
                                type: string
                                maxLength: 4096
                              replace:
                                description: What a URI that matches becomes. $1 is the first group.
                                type: string
                                maxLength: 4096
                    frontier:
                      description: The order of the hosts.
                      type: object
                      properties:
                        order:
                          description: "Each host is crawled breadth first. Cycle: all hosts take turns. SiteFirst: a new host is begun only when
                            none of those under way can be fetched from. Default: Cycle."
                          type: string
                          enum:
                            - Cycle
                            - SiteFirst
                        activeHosts:
                          description: "The most hosts that a pod has under way. Default: 20000."
                          type: integer
                          minimum: 1
                          maximum: 1000000
                        turn:
                          description: "Under Cycle, the visits after which a host makes room for one that waits. Default: 3000."
                          type: integer
                          minimum: 1
                    quotas:
                      description: How much is taken from one site. Its other URIs are logged and dropped.
                      type: object
                      properties:
                        perHost:
                          description: For each host.
                          type: object
                          properties:
                            documents:
                              description: "Downloads, without prerequisites. 0 is no limit. Default: 0."
                              type: integer
                              minimum: 0
                            bytes:
                              description: "Bytes downloaded, headers included. 0 is no limit. Default: 0."
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maxLength: 32
                              pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        perDomain:
                          description: "For each registered domain with its subdomains. Needs spec.partitionBy: Domain."
                          type: object
                          properties:
                            documents:
                              description: "Downloads, without prerequisites. 0 is no limit. Default: 0."
                              type: integer
                              minimum: 0
                            bytes:
                              description: "Bytes downloaded, headers included. 0 is no limit. Default: 0."
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maxLength: 32
                              pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        hostsPerDomain:
                          description: "The most subdomains that links may add to a registered domain, which ends a trap of endless names. Seeds
                            do not count. 0 is no limit. Default: 10000."
                          type: integer
                          minimum: 0
                    robots:
                      description: How robots.txt is treated.
                      type: object
                      properties:
                        policy:
                          description: "Obey: as RFC 9309 says. Custom: obeys the text in custom instead. MostFavored: fetches what any robot may.
                            MostFavoredSet: what any of agents may. The site's robots.txt is archived under every
                            policy. Default: Obey."
                          type: string
                          enum:
                            - Obey
                            - Ignore
                            - Custom
                            - MostFavored
                            - MostFavoredSet
                        custom:
                          description: A robots.txt of your own, for the policy Custom.
                          type: string
                          maxLength: 65536
                        agents:
                          description: The robots whose rules may be used besides the crawler's own, for the policy MostFavoredSet.
                          maxItems: 64
                          type: array
                          items:
                            type: string
                            maxLength: 64
                            x-kubernetes-validations:
                              - rule: self.matches(r'^[A-Za-z_-]+$')
                                message: must be letters, - and _
                        masquerade:
                          description: "A fetch that only another robot may make has its name as User-Agent. Default: false."
                          type: boolean
                        metaTags:
                          description: "Follows only the embeds of a page that says nofollow in a meta tag or X-Robots-Tag. Not under Ignore.
                            Default: true."
                          type: boolean
                        refresh:
                          description: "How long a robots.txt is used before it is fetched again. Default: 24h."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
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
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        maxDelay:
                          description: "The longest wait that delayFactor can cause. Default: 30s."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        minInterval:
                          description: "The shortest time between the starts of two fetches from a host. Default: 0s."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        totalBandwidth:
                          description: "Bytes a second for the whole job, on average. 0 is no limit. Default: 0."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maxLength: 32
                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        hostBandwidth:
                          description: "Bytes a second from one host, on average. 0 is no limit. Default: 0."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maxLength: 32
                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        maxCrawlDelay:
                          description: "The longest wait that a Crawl-delay, a Retry-After or a 429 can ask for. Default: 5m."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        byDomain:
                          description: "The hosts of a registered domain take turns, as if they were one. Needs spec.partitionBy: Domain. Default:
                            false."
                          type: boolean
                        perAddress:
                          description: "The job's most requests at once to one IP address. Each pod has a share, and at least one. 0 is no limit.
                            Default: 8."
                          type: integer
                          minimum: 0
                    retry:
                      description: What happens after a failure that may pass.
                      type: object
                      properties:
                        max:
                          description: "How often a URI that fails on a host that is well is retried. It gets one more try before the crawl ends.
                            Default: 3."
                          type: integer
                          minimum: 0
                        delay:
                          description: "The wait before each retry, and before the first probe of a parked host. Default: 30s."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        giveUpAfter:
                          description: How long a parked host keeps its queue, without pauses and outages of our own network. If unset, 6h, or max
                            times delay if that is longer.
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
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
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        idleTimeout:
                          description: "The longest wait for a lookup, a connection or the next byte. Default: 20s."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        maxLength:
                          description: "A longer body is cut, kept and marked lenTrunc. Default: 10Gi."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maxLength: 32
                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        midFetchRules:
                          description: Asked when the head has come. If the last rule that holds rejects, the body is not downloaded.
                          maxItems: 100
                          type: array
                          items:
                            type: object
                            properties:
                              always:
                                description: Holds for every URI.
                                type: boolean
                                enum:
                                  - true
                              uriMatches:
                                description: A regular expression matches the whole URI.
                                type: string
                                maxLength: 4096
                              viaMatches:
                                description: It matches the whole URI of the page that led here.
                                type: string
                                maxLength: 4096
                              hopPathMatches:
                                description: It matches the whole hop path, such as LLE.
                                type: string
                                maxLength: 4096
                              underPrefixes:
                                description: The URI is under the SURT prefix that one of these implies.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onHosts:
                                description: It is on one of these hosts.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onDomains:
                                description: It is on one of these domains or their subdomains.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              fileTypes:
                                description: Its path ends in a usual extension of one of these.
                                minItems: 1
                                maxItems: 5
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - Image
                                    - Audio
                                    - Video
                                    - Document
                                    - Archive
                              schemes:
                                description: It has one of these schemes.
                                minItems: 1
                                maxItems: 4
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - http
                                    - https
                                    - ftp
                                    - dns
                              ports:
                                description: It is on one of these ports.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 65535
                              hopsOver:
                                description: It is more hops than this from its seed.
                                type: integer
                                minimum: 0
                              linkHopsOver:
                                description: It is more links than this from its seed.
                                type: integer
                                minimum: 0
                              transcludedWithin:
                                description: Its last hops are up to this many embeds, and any number of redirects.
                                type: integer
                                minimum: 0
                              pathDepthOver:
                                description: Its path has more slashes than this.
                                type: integer
                                minimum: 0
                              pathRepeatsOver:
                                description: A run of folders comes more often than this in a row.
                                type: integer
                                minimum: 1
                              prerequisite:
                                description: Whether it is a DNS lookup, a robots.txt or a login.
                                type: boolean
                              seed:
                                description: Whether it is a seed.
                                type: boolean
                              timeOfDay:
                                description: The time in UTC is in this span, which may pass midnight.
                                type: object
                                properties:
                                  from:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The first minute.
                                  to:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The minute after the last.
                                required:
                                  - from
                                  - to
                              plugin:
                                description: The condition of the plugin of this name holds.
                                type: string
                                maxLength: 63
                                pattern: ^[a-z][a-z0-9-]*$
                              contentTypeMatches:
                                description: It matches the reply's whole media type, in lower case and without parameters.
                                type: string
                                maxLength: 4096
                              statuses:
                                description: The reply has one of these statuses.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 999
                              not:
                                description: Holds when the conditions together do not.
                                type: boolean
                              decision:
                                type: string
                                enum:
                                  - Accept
                                  - Reject
                                description: What happens when the conditions hold.
                            required:
                              - decision
                        headers:
                          description: More request headers, or others in place of Accept. An empty value leaves one out.
                          type: object
                          additionalProperties:
                            type: string
                        compression:
                          description: "Asks for gzip, br and zstd. Replies are archived as they come, and not every replay tool decodes all
                            three. Default: false."
                          type: boolean
                        http2:
                          description: "Offers HTTP/2 to HTTPS servers. Such a reply is archived with a head in the form of HTTP/1.1. Default:
                            false."
                          type: boolean
                        referer:
                          description: "Sends Referer. Default: true."
                          type: boolean
                        cookies:
                          description: "Keeps cookies and sends them back. Default: true."
                          type: boolean
                        startCookies:
                          description: Cookies that a browser has exported, in the Netscape format. An edit of the Secret is followed.
                          type: object
                          properties:
                            secretName:
                              type: string
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                                  message: must be a Kubernetes object's name
                              description: A Secret with the file.
                            key:
                              description: "Its key there. Default: cookies.txt."
                              type: string
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches(r'^[A-Za-z0-9_.-]+$')
                                  message: must be a Secret's key
                          required:
                            - secretName
                        tls:
                          description: Which HTTPS servers are trusted.
                          type: object
                          properties:
                            trust:
                              description: "Open: any certificate. Loose: any that is within its dates. Normal: it must be signed by a trusted CA.
                                Strict: it must name the host too. Default: Open."
                              type: string
                              enum:
                                - Open
                                - Loose
                                - Normal
                                - Strict
                            caFrom:
                              description: CA certificates in PEM form, trusted besides Node's own.
                              maxItems: 64
                              type: array
                              items:
                                type: object
                                properties:
                                  configMapKeyRef:
                                    description: A key of a ConfigMap in the job's namespace.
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
                                        description: The key.
                                    required:
                                      - name
                                      - key
                                  file:
                                    description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                    type: string
                                    minLength: 1
                                    maxLength: 4096
                                x-kubernetes-validations:
                                  - rule: "(has(self.configMapKeyRef) ? 1 : 0) + (has(self.file) ? 1 : 0) == 1"
                                    message: must have exactly one of configMapKeyRef and file
                            legacy:
                              description: "Also speaks TLS 1.0 and 1.1, weak ciphers and short keys, for old servers. Default: true."
                              type: boolean
                        proxy:
                          description: A proxy to fetch through.
                          type: object
                          properties:
                            url:
                              description: An HTTP proxy for http and https. Its address must be public or in allowNetworks. Empty is none.
                              type: string
                              maxLength: 300
                              x-kubernetes-validations:
                                - rule: self.matches(r'^(http:\/\/([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?\/?)?$')
                                  message: must be a URL such as http://proxy:3128, with no credentials
                            secretName:
                              description: A Secret with the proxy's username and password.
                              type: string
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                                  message: must be a Kubernetes object's name
                            resolveLocally:
                              description: "Hosts are still looked up, archived and checked against allowNetworks. If false, only the proxy resolves.
                                Default: true."
                              type: boolean
                        dnsServers:
                          description: Resolvers to use in place of the system's, such as 192.0.2.1 or 127.0.0.1:5353.
                          maxItems: 16
                          type: array
                          items:
                            type: string
                            maxLength: 64
                        dnsQueriesPerSecond:
                          description: "The most DNS queries that a pod makes in a second, two for each host. Cloud resolvers drop those above
                            about 1,000 for a whole node. 0 is no bound. Default: 200."
                          type: integer
                          minimum: 0
                          maximum: 1000000
                        dnsRefresh:
                          description: "How long a host's addresses are used before the next lookup. Default: 6h."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        allowNetworks:
                          description: Networks that may be crawled although they are not public, such as 10.1.0.0/16.
                          maxItems: 256
                          type: array
                          items:
                            type: string
                            maxLength: 64
                    extract:
                      description: Where links are looked for.
                      type: object
                      properties:
                        headers:
                          description: "Location, Content-Location, Refresh and Link. Without it no redirect is followed. Default: true."
                          type: boolean
                        html:
                          description: "HTML, XHTML and SVG. Default: true."
                          type: boolean
                        css:
                          description: "Style sheets, also inside HTML. Default: true."
                          type: boolean
                        javascript:
                          description: "Imports, and strings that look like URLs, in scripts, JSON and manifests, also inside HTML. Default:
                            true."
                          type: boolean
                        markdown:
                          description: "The links and images of Markdown files. Default: true."
                          type: boolean
                        media:
                          description: "Which renditions of an HLS or DASH stream are taken. With None no playlist is read. Default: Best."
                          type: string
                          enum:
                            - Best
                            - All
                            - None
                        swf:
                          description: "Flash movies. Default: true."
                          type: boolean
                        pdf:
                          description: "The links of PDF files. Default: true."
                          type: boolean
                        xml:
                          description: "Values that look like URLs in any other XML. Default: true."
                          type: boolean
                        sitemaps:
                          description: "Sitemaps as XML or text, and the Sitemap lines of robots.txt. Default: true."
                          type: boolean
                        feeds:
                          description: "RSS and Atom. Default: true."
                          type: boolean
                        ftpListings:
                          description: "The entries of FTP folders. Default: true."
                          type: boolean
                        universal:
                          description: "Anything that looks like a URL, in the first 1 MiB of what no other extractor reads. Default: false."
                          type: boolean
                        errorPages:
                          description: "Takes the embeds of a page with status 400 or above, and its links too if it is a seed. Default: true."
                          type: boolean
                        maxFailedGuesses:
                          description: "After this many failures in a row, a host is asked for no more guesses of that pattern. 0 is no limit.
                            Default: 10."
                          type: integer
                          minimum: 0
                        framesAsEmbeds:
                          description: "A frame is an embed, and so is followed out of scope. If false, it is a link. Default: true."
                          type: boolean
                        formValues:
                          description: "Values of a form's fields and menus that look like URLs. Default: true."
                          type: boolean
                        impliedLinks:
                          description: URLs that are made from a document's links, and followed as its embeds are.
                          maxItems: 100
                          type: array
                          items:
                            type: object
                            properties:
                              match:
                                type: string
                                maxLength: 4096
                                description: A regular expression for the whole URL of a link.
                              replace:
                                type: string
                                maxLength: 4096
                                description: The URL that it implies. $1 is the first group.
                            required:
                              - match
                              - replace
                        favicon:
                          description: "Asks for /favicon.ico on each site that has a page. Default: true."
                          type: boolean
                        ftpParent:
                          description: "Follows the parent folder of each FTP URI. Default: false."
                          type: boolean
                        forms:
                          description: "The forms, by method, whose action is followed as a link. Default: Get."
                          type: string
                          enum:
                            - None
                            - Get
                            - All
                        maxLinks:
                          description: "The most links that are taken from one document. Default: 100000."
                          type: integer
                          minimum: 1
                          maximum: 1000000
                        rules:
                          description: An extractor skips a document if the last of its rules that holds rejects.
                          maxItems: 100
                          type: array
                          items:
                            type: object
                            properties:
                              always:
                                description: Holds for every URI.
                                type: boolean
                                enum:
                                  - true
                              uriMatches:
                                description: A regular expression matches the whole URI.
                                type: string
                                maxLength: 4096
                              viaMatches:
                                description: It matches the whole URI of the page that led here.
                                type: string
                                maxLength: 4096
                              hopPathMatches:
                                description: It matches the whole hop path, such as LLE.
                                type: string
                                maxLength: 4096
                              underPrefixes:
                                description: The URI is under the SURT prefix that one of these implies.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onHosts:
                                description: It is on one of these hosts.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onDomains:
                                description: It is on one of these domains or their subdomains.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              fileTypes:
                                description: Its path ends in a usual extension of one of these.
                                minItems: 1
                                maxItems: 5
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - Image
                                    - Audio
                                    - Video
                                    - Document
                                    - Archive
                              schemes:
                                description: It has one of these schemes.
                                minItems: 1
                                maxItems: 4
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - http
                                    - https
                                    - ftp
                                    - dns
                              ports:
                                description: It is on one of these ports.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 65535
                              hopsOver:
                                description: It is more hops than this from its seed.
                                type: integer
                                minimum: 0
                              linkHopsOver:
                                description: It is more links than this from its seed.
                                type: integer
                                minimum: 0
                              transcludedWithin:
                                description: Its last hops are up to this many embeds, and any number of redirects.
                                type: integer
                                minimum: 0
                              pathDepthOver:
                                description: Its path has more slashes than this.
                                type: integer
                                minimum: 0
                              pathRepeatsOver:
                                description: A run of folders comes more often than this in a row.
                                type: integer
                                minimum: 1
                              prerequisite:
                                description: Whether it is a DNS lookup, a robots.txt or a login.
                                type: boolean
                              seed:
                                description: Whether it is a seed.
                                type: boolean
                              timeOfDay:
                                description: The time in UTC is in this span, which may pass midnight.
                                type: object
                                properties:
                                  from:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The first minute.
                                  to:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The minute after the last.
                                required:
                                  - from
                                  - to
                              plugin:
                                description: The condition of the plugin of this name holds.
                                type: string
                                maxLength: 63
                                pattern: ^[a-z][a-z0-9-]*$
                              contentTypeMatches:
                                description: It matches the reply's whole media type, in lower case and without parameters.
                                type: string
                                maxLength: 4096
                              statuses:
                                description: The reply has one of these statuses.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 999
                              not:
                                description: Holds when the conditions together do not.
                                type: boolean
                              decision:
                                type: string
                                enum:
                                  - Accept
                                  - Reject
                                description: What happens when the conditions hold.
                              extractors:
                                description: The extractors that the rule is about. Unset is all, plugins' too.
                                minItems: 1
                                maxItems: 16
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - headers
                                    - html
                                    - css
                                    - javascript
                                    - markdown
                                    - media
                                    - swf
                                    - pdf
                                    - xml
                                    - sitemaps
                                    - feeds
                                    - ftpListings
                                    - universal
                            required:
                              - decision
                    browser:
                      description: Which pages are rendered, and how.
                      type: object
                      properties:
                        render:
                          description: "Which pages a browser opens, to find what their scripts load. Auto: the kinds of page that need it.
                            Default: Never."
                          type: string
                          enum:
                            - Never
                            - Auto
                            - Always
                        embedDelay:
                          description: "Takes the place of politeness.minDelay, if it is shorter, before a request that a browser waits for.
                            Default: 500ms."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        timeout:
                          description: "How long a page may run, without its waits for requests. Default: 30s."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        consent:
                          description: "Which button of a consent banner is pressed. Default: Leave."
                          type: string
                          enum:
                            - Leave
                            - Accept
                            - Reject
                        screenshots:
                          description: "Archives a picture of each rendered page. Default: false."
                          type: boolean
                        text:
                          description: "Archives the visible text of each rendered page. Default: false."
                          type: boolean
                        tabs:
                          description: "The most pages that one browser has open. Default: 4."
                          type: integer
                          minimum: 1
                          maximum: 32
                        pods:
                          description: "The number of browser pods, in a cluster. Default: 1."
                          type: integer
                          minimum: 1
                          maximum: 100
                        program:
                          description: Chromium or Chrome, as a command or a path, in a local run. Unset, the first that is found.
                          type: string
                          minLength: 1
                          maxLength: 1024
                    output:
                      description: What is written.
                      type: object
                      properties:
                        formats:
                          description: "ARC and WARC: archive files. Mirror: a folder tree of the decoded files. With a browser the default is
                            WARC. Default: [ARC]."
                          minItems: 1
                          maxItems: 8
                          type: array
                          items:
                            type: string
                            enum:
                              - ARC
                              - WARC
                              - Mirror
                        rules:
                          description: If the last rule that holds rejects, a download is logged and read for links, but not written.
                          maxItems: 100
                          type: array
                          items:
                            type: object
                            properties:
                              always:
                                description: Holds for every URI.
                                type: boolean
                                enum:
                                  - true
                              uriMatches:
                                description: A regular expression matches the whole URI.
                                type: string
                                maxLength: 4096
                              viaMatches:
                                description: It matches the whole URI of the page that led here.
                                type: string
                                maxLength: 4096
                              hopPathMatches:
                                description: It matches the whole hop path, such as LLE.
                                type: string
                                maxLength: 4096
                              underPrefixes:
                                description: The URI is under the SURT prefix that one of these implies.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onHosts:
                                description: It is on one of these hosts.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onDomains:
                                description: It is on one of these domains or their subdomains.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              fileTypes:
                                description: Its path ends in a usual extension of one of these.
                                minItems: 1
                                maxItems: 5
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - Image
                                    - Audio
                                    - Video
                                    - Document
                                    - Archive
                              schemes:
                                description: It has one of these schemes.
                                minItems: 1
                                maxItems: 4
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - http
                                    - https
                                    - ftp
                                    - dns
                              ports:
                                description: It is on one of these ports.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 65535
                              hopsOver:
                                description: It is more hops than this from its seed.
                                type: integer
                                minimum: 0
                              linkHopsOver:
                                description: It is more links than this from its seed.
                                type: integer
                                minimum: 0
                              transcludedWithin:
                                description: Its last hops are up to this many embeds, and any number of redirects.
                                type: integer
                                minimum: 0
                              pathDepthOver:
                                description: Its path has more slashes than this.
                                type: integer
                                minimum: 0
                              pathRepeatsOver:
                                description: A run of folders comes more often than this in a row.
                                type: integer
                                minimum: 1
                              prerequisite:
                                description: Whether it is a DNS lookup, a robots.txt or a login.
                                type: boolean
                              seed:
                                description: Whether it is a seed.
                                type: boolean
                              timeOfDay:
                                description: The time in UTC is in this span, which may pass midnight.
                                type: object
                                properties:
                                  from:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The first minute.
                                  to:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The minute after the last.
                                required:
                                  - from
                                  - to
                              plugin:
                                description: The condition of the plugin of this name holds.
                                type: string
                                maxLength: 63
                                pattern: ^[a-z][a-z0-9-]*$
                              contentTypeMatches:
                                description: It matches the reply's whole media type, in lower case and without parameters.
                                type: string
                                maxLength: 4096
                              statuses:
                                description: The reply has one of these statuses.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 999
                              not:
                                description: Holds when the conditions together do not.
                                type: boolean
                              decision:
                                type: string
                                enum:
                                  - Accept
                                  - Reject
                                description: What happens when the conditions hold.
                            required:
                              - decision
                        compress:
                          description: "Compresses each record as a gzip member of its own. Default: true."
                          type: boolean
                        compressionLevel:
                          description: "gzip's level. Above the default, much more processor time buys slightly smaller files. Default: 4."
                          type: integer
                          minimum: 1
                          maximum: 9
                        prefix:
                          description: "The start of each archive file's name. Default: IAH."
                          type: string
                          maxLength: 64
                          x-kubernetes-validations:
                            - rule: self.matches(r'^[A-Za-z0-9][A-Za-z0-9._-]*$')
                              message: must be letters, digits, dots, - and _
                        maxFileSize:
                          description: "A file is closed at this size. The records of a fetch are never split. Default: 100Mi."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maxLength: 32
                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        paths:
                          description: "Where archive files go, in turn. . is the crawl's own folder. In a cluster, others are under
                            /volumes/CLAIM. Default: [.]."
                          minItems: 1
                          maxItems: 16
                          type: array
                          items:
                            type: string
                            maxLength: 1024
                            x-kubernetes-validations:
                              - rule: self.matches(r'^([.]|(\/[^/.][^/]*)+\/?)$')
                                message: must be . or an absolute path
                        poolSize:
                          description: "How many files of each format a pod fills at once. Default: 1."
                          type: integer
                          minimum: 1
                          maximum: 32
                        index:
                          description: "Writes a CDXJ index for each archive file. Default: true."
                          type: boolean
                        warc:
                          description: What WARC files hold.
                          type: object
                          properties:
                            version:
                              description: "The version of the standard. Write it in quotes. Default: 1.1."
                              type: string
                              enum:
                                - "1.1"
                                - "1.0"
                            requests:
                              description: "Writes a request record for each HTTP fetch, without its passwords. Default: true."
                              type: boolean
                            metadata:
                              description: "Writes a metadata record, with the hop path and the links, for each download. Default: true."
                              type: boolean
                        upload:
                          description: Object storage that closed files are copied to.
                          type: object
                          properties:
                            bucket:
                              description: The S3 bucket. Empty uploads nothing.
                              type: string
                              maxLength: 63
                              x-kubernetes-validations:
                                - rule: self.matches(r'^([a-z0-9][a-z0-9.-]+[a-z0-9])?$')
                                  message: must be a bucket's name
                            prefix:
                              description: The folder in it. Files go to PREFIX/JOB/ID/shard-N/.
                              type: string
                              maxLength: 256
                              x-kubernetes-validations:
                                - rule: self.matches(r'^([A-Za-z0-9_-][A-Za-z0-9._=-]*\/?)*$')
                                  message: must be folders such as crawls/2026
                            endpoint:
                              description: A store other than Amazon's. The bucket is then named in the path.
                              type: string
                              maxLength: 300
                              x-kubernetes-validations:
                                - rule: self.matches(r'^https?:\/\/[A-Za-z0-9_.:[\]-]+\/?$')
                                  message: must be a URL such as https://s3.example.org, with no path
                            region:
                              description: "The bucket's region. Default: us-east-1."
                              type: string
                              maxLength: 64
                              x-kubernetes-validations:
                                - rule: self.matches(r'^[a-z0-9-]+$')
                                  message: must be a region such as eu-north-1
                            secretName:
                              description: A Secret with AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and perhaps AWS_SESSION_TOKEN. Unset, the pod's own
                                identity.
                              type: string
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches(r'^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$')
                                  message: must be a Kubernetes object's name
                            deleteLocal:
                              description: "Deletes an archive or mirror file once its copy is confirmed. Default: false."
                              type: boolean
                            every:
                              description: "Open archives and logs are closed this often, so that they are uploaded. Default: 1h."
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maximum: 0
                              maxLength: 32
                              pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                            partSize:
                              description: "A larger file is sent in parts. Default: 128Mi."
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              maxLength: 32
                              pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        minFreeSpace:
                          description: "With less room than this on a volume, the job pauses until there is more. Default: 256Mi."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maxLength: 32
                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                    logs:
                      description: The logs beside crawl.log.
                      type: object
                      properties:
                        progressEvery:
                          description: "The time between the lines of progress-statistics.log. Default: 20s."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        recoveryJournal:
                          description: "Writes frontier.recover.gz, with each URI as it is queued and as it ends. Trawl itself recovers without
                            it. Default: true."
                          type: boolean
                    dedup:
                      description: What is not stored twice.
                      type: object
                      properties:
                        digest:
                          description: "A body that its site has given before is written to WARC as a revisit record. Default: false."
                          type: boolean
                        conditional:
                          description: "A file that had no links is asked for with If-None-Match or If-Modified-Since. Needs WARC as the only
                            format. Default: false."
                          type: boolean
                        minSize:
                          description: "A smaller body is always written. Default: 1."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maxLength: 32
                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                    revisit:
                      description: A continuous crawl, which comes back sooner to what changes more.
                      type: object
                      properties:
                        enabled:
                          description: "Fetches each URI again and again. The crawl then ends only by a limit or a stop. Default: false."
                          type: boolean
                        initialWait:
                          description: "The wait after a URI's first download. Default: 24h."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        minWait:
                          description: "The shortest wait. Wins over maxWait. Default: 1h."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        maxWait:
                          description: "The longest wait. Default: 672h."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                        unchangedFactor:
                          description: "The wait is multiplied by this when the content has not changed. Default: 1.5."
                          type: number
                          minimum: 1
                          maximum: 1000
                        changedFactor:
                          description: "It is divided by this when the content has. Default: 1.5."
                          type: number
                          minimum: 1
                          maximum: 1000
                        defaultWait:
                          description: "The wait when that cannot be told, as after a failure. Default: 72h."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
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
                          minimum: 0
                          maxLength: 32
                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                        duration:
                          description: "Time spent crawling, without pauses. 0 is no limit. Default: 0."
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 0
                          maxLength: 32
                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                    credentials:
                      description: Logins, with their passwords in Secrets.
                      maxItems: 500
                      type: array
                      items:
                        type: object
                        properties:
                          server:
                            type: string
                            maxLength: 300
                            pattern: ^((https?|ftp):\/\/)?([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?\/?$
                            description: The one host and port that gets the password. With a scheme, only over that; FTP needs ftp://.
                          secretName:
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                            description: A Secret with the keys username and password.
                          realm:
                            description: For Basic and Digest, the realm that this is for. Unset is any.
                            type: string
                            maxLength: 512
                          form:
                            description: Logs in by a form before the server's first page. Unset, answers Basic and Digest.
                            type: object
                            properties:
                              action:
                                type: string
                                maxLength: 2000
                                pattern: ^\/([!-.0-[\]-~][!-~]*)?$
                                description: The path that the form is sent to.
                              method:
                                description: "How it is sent. Default: POST."
                                type: string
                                enum:
                                  - POST
                                  - GET
                              page:
                                description: The path of the page with the form. It is fetched first, for its cookies and hidden fields.
                                type: string
                                maxLength: 2000
                                pattern: ^\/([!-.0-[\]-~][!-~]*)?$
                              usernameField:
                                description: "The field for the Secret's username. Default: username."
                                type: string
                                minLength: 1
                                maxLength: 256
                              passwordField:
                                description: "The field for the Secret's password. Default: password."
                                type: string
                                minLength: 1
                                maxLength: 256
                              fields:
                                description: Other fields, such as the submit button.
                                type: object
                                additionalProperties:
                                  type: string
                              successText:
                                description: Text in the reply's headers or body that shows success. Unset, the reply must not lead back to a login
                                  form.
                                type: string
                                minLength: 1
                                maxLength: 256
                              refresh:
                                description: "Logs in again this often. 0 is never. Default: 0."
                                x-kubernetes-int-or-string: true
                                minimum: 0
                                maximum: 0
                                maxLength: 32
                                pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                            required:
                              - action
                        required:
                          - server
                          - secretName
                    plugins:
                      description: Modules of your own, run in this order.
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        properties:
                          name:
                            type: string
                            maxLength: 63
                            x-kubernetes-validations:
                              - rule: self.matches(r'^[a-z][a-z0-9-]*$')
                                message: must be lower-case letters, digits and dashes
                            description: The name that rules and messages know it by.
                          module:
                            type: object
                            properties:
                              configMapKeyRef:
                                description: A key of a ConfigMap in the job's namespace.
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
                                    description: The key.
                                required:
                                  - name
                                  - key
                              file:
                                description: "A file: relative to the YAML in a local run, and a path under /plugins/ in the image in a cluster."
                                type: string
                                minLength: 1
                                maxLength: 4096
                            x-kubernetes-validations:
                              - rule: "(has(self.configMapKeyRef) ? 1 : 0) + (has(self.file) ? 1 : 0) == 1"
                                message: must have exactly one of configMapKeyRef and file
                            description: An ES module whose default export makes the plugin.
                          options:
                            description: Passed to that function.
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          when:
                            description: Its stages run only for the URIs that meet these conditions.
                            type: object
                            properties:
                              always:
                                description: Holds for every URI.
                                type: boolean
                                enum:
                                  - true
                              uriMatches:
                                description: A regular expression matches the whole URI.
                                type: string
                                maxLength: 4096
                              viaMatches:
                                description: It matches the whole URI of the page that led here.
                                type: string
                                maxLength: 4096
                              hopPathMatches:
                                description: It matches the whole hop path, such as LLE.
                                type: string
                                maxLength: 4096
                              underPrefixes:
                                description: The URI is under the SURT prefix that one of these implies.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onHosts:
                                description: It is on one of these hosts.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onDomains:
                                description: It is on one of these domains or their subdomains.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              fileTypes:
                                description: Its path ends in a usual extension of one of these.
                                minItems: 1
                                maxItems: 5
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - Image
                                    - Audio
                                    - Video
                                    - Document
                                    - Archive
                              schemes:
                                description: It has one of these schemes.
                                minItems: 1
                                maxItems: 4
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - http
                                    - https
                                    - ftp
                                    - dns
                              ports:
                                description: It is on one of these ports.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 65535
                              hopsOver:
                                description: It is more hops than this from its seed.
                                type: integer
                                minimum: 0
                              linkHopsOver:
                                description: It is more links than this from its seed.
                                type: integer
                                minimum: 0
                              transcludedWithin:
                                description: Its last hops are up to this many embeds, and any number of redirects.
                                type: integer
                                minimum: 0
                              pathDepthOver:
                                description: Its path has more slashes than this.
                                type: integer
                                minimum: 0
                              pathRepeatsOver:
                                description: A run of folders comes more often than this in a row.
                                type: integer
                                minimum: 1
                              prerequisite:
                                description: Whether it is a DNS lookup, a robots.txt or a login.
                                type: boolean
                              seed:
                                description: Whether it is a seed.
                                type: boolean
                              timeOfDay:
                                description: The time in UTC is in this span, which may pass midnight.
                                type: object
                                properties:
                                  from:
                                    type: string
                                    maxLength: 5
                                    x-kubernetes-validations:
                                      - rule: self.matches(r'^([01][0-9]|2[0-3]):[0-5][0-9]$')
                                        message: must be a time such as "02:30"
                                    description: The first minute.
                                  to:
                                    type: string
                                    maxLength: 5
                                    x-kubernetes-validations:
                                      - rule: self.matches(r'^([01][0-9]|2[0-3]):[0-5][0-9]$')
                                        message: must be a time such as "02:30"
                                    description: The minute after the last.
                                required:
                                  - from
                                  - to
                              plugin:
                                description: The condition of the plugin of this name holds.
                                type: string
                                maxLength: 63
                                x-kubernetes-validations:
                                  - rule: self.matches(r'^[a-z][a-z0-9-]*$')
                                    message: must be lower-case letters, digits and dashes
                              not:
                                description: Holds when the conditions together do not.
                                type: boolean
                        required:
                          - name
                          - module
                    refinements:
                      description: Settings that hold under conditions. Each is laid over those before it.
                      maxItems: 100
                      type: array
                      items:
                        type: object
                        properties:
                          when:
                            type: object
                            properties:
                              always:
                                description: Holds for every URI.
                                type: boolean
                                enum:
                                  - true
                              uriMatches:
                                description: A regular expression matches the whole URI.
                                type: string
                                maxLength: 4096
                              viaMatches:
                                description: It matches the whole URI of the page that led here.
                                type: string
                                maxLength: 4096
                              hopPathMatches:
                                description: It matches the whole hop path, such as LLE.
                                type: string
                                maxLength: 4096
                              underPrefixes:
                                description: The URI is under the SURT prefix that one of these implies.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onHosts:
                                description: It is on one of these hosts.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              onDomains:
                                description: It is on one of these domains or their subdomains.
                                type: object
                                properties:
                                  seeds:
                                    description: Those of the seeds, and of where they redirect to.
                                    type: boolean
                                  list:
                                    description: Host names, URLs or SURT prefixes.
                                    maxItems: 10000
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 4096
                                  listsFrom:
                                    description: More of them, one on each line.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        configMapKeyRef:
                                          description: A key of a ConfigMap in the job's namespace.
                                          type: object
                                          properties:
                                            name:
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                              description: The ConfigMap's name.
                                            key:
                                              type: string
                                              minLength: 1
                                              maxLength: 253
                                              description: The key.
                                          required:
                                            - name
                                            - key
                                        file:
                                          description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                          type: string
                                          minLength: 1
                                          maxLength: 4096
                                  via:
                                    description: Asks this of the page that led here.
                                    type: boolean
                              fileTypes:
                                description: Its path ends in a usual extension of one of these.
                                minItems: 1
                                maxItems: 5
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - Image
                                    - Audio
                                    - Video
                                    - Document
                                    - Archive
                              schemes:
                                description: It has one of these schemes.
                                minItems: 1
                                maxItems: 4
                                type: array
                                items:
                                  type: string
                                  enum:
                                    - http
                                    - https
                                    - ftp
                                    - dns
                              ports:
                                description: It is on one of these ports.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 65535
                              hopsOver:
                                description: It is more hops than this from its seed.
                                type: integer
                                minimum: 0
                              linkHopsOver:
                                description: It is more links than this from its seed.
                                type: integer
                                minimum: 0
                              transcludedWithin:
                                description: Its last hops are up to this many embeds, and any number of redirects.
                                type: integer
                                minimum: 0
                              pathDepthOver:
                                description: Its path has more slashes than this.
                                type: integer
                                minimum: 0
                              pathRepeatsOver:
                                description: A run of folders comes more often than this in a row.
                                type: integer
                                minimum: 1
                              prerequisite:
                                description: Whether it is a DNS lookup, a robots.txt or a login.
                                type: boolean
                              seed:
                                description: Whether it is a seed.
                                type: boolean
                              timeOfDay:
                                description: The time in UTC is in this span, which may pass midnight.
                                type: object
                                properties:
                                  from:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The first minute.
                                  to:
                                    type: string
                                    maxLength: 5
                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                    description: The minute after the last.
                                required:
                                  - from
                                  - to
                              plugin:
                                description: The condition of the plugin of this name holds.
                                type: string
                                maxLength: 63
                                pattern: ^[a-z][a-z0-9-]*$
                              contentTypeMatches:
                                description: It matches the reply's whole media type, in lower case and without parameters.
                                type: string
                                maxLength: 4096
                              statuses:
                                description: The reply has one of these statuses.
                                minItems: 1
                                maxItems: 100
                                type: array
                                items:
                                  type: integer
                                  minimum: 1
                                  maximum: 999
                              not:
                                description: Holds when the conditions together do not.
                                type: boolean
                            description: The conditions, which must all hold.
                          settings:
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
                                    pattern: ^https?:\/\/[!-~]+$
                                  from:
                                    description: An email address that site owners can write to. Sent as From. A job needs one.
                                    type: string
                                    maxLength: 254
                                    pattern: ^[!-?A-~]+@[A-Za-z0-9-]+([.][A-Za-z0-9-]+)+$
                                  agent:
                                    description: The crawler's name in User-Agent, and the name that it looks for in robots.txt.
                                    type: string
                                    maxLength: 64
                                    pattern: ^[A-Za-z_-]+$
                                  userAgent:
                                    description: The form of User-Agent.
                                    type: string
                                    maxLength: 512
                                    pattern: ^[ -~]*[{]contactUrl[}][ -~]*$
                              scope:
                                description: Which URIs belong to the crawl.
                                type: object
                                properties:
                                  redirectsAreSeeds:
                                    description: Where a seed redirects to is a seed too, for up to five hops.
                                    type: boolean
                                  wholeSiteMoves:
                                    description: A seed that stands for a whole site still does after a redirect to a page of its new host.
                                    type: boolean
                                  wwwTwins:
                                    description: What is in scope on a host is so with or without its www. too.
                                    type: boolean
                                  sourceTags:
                                    description: Notes in crawl.log which seed each URI comes from.
                                    type: boolean
                                  recheck:
                                    description: After an edit, queued URIs are scoped again before their fetch.
                                    type: boolean
                                  logRejected:
                                    description: Writes every rejected link to scope.log, and not only seeds, embeds and redirects.
                                    type: boolean
                                  maxHops:
                                    description: The most hops from a seed. Embeds may go further. Unset is 20, without the steps of a paged listing.
                                    type: integer
                                    minimum: 0
                                  transclusion:
                                    description: Embeds and redirects are followed out of scope. If false, only where rules accept them.
                                    type: boolean
                                  maxTransHops:
                                    description: The most embeds in a row that are followed out of scope, without redirects. Unset is all that a page needs.
                                    type: integer
                                    minimum: 0
                                    maximum: 20
                                  maxSpeculativeHops:
                                    description: How many of those embeds may be guesses, as from scripts.
                                    type: integer
                                    minimum: 0
                                    maximum: 20
                                  maxPathRepeats:
                                    description: How often a run of folders may come in a row, as in /a/b/a/b/.
                                    type: integer
                                    minimum: 1
                                  maxRedirects:
                                    description: The most redirects in a row. No rule lifts this limit.
                                    type: integer
                                    minimum: 0
                                    maximum: 40
                                  maxPathDepth:
                                    description: The most slashes in a path.
                                    type: integer
                                    minimum: 1
                                  rules:
                                    description: Applied after the preset and its limits. The last rule whose conditions hold decides.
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
                                          description: What happens when the conditions hold.
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                      required:
                                        - decision
                              traps:
                                description: Which endless parts of a site are cut.
                                type: object
                                properties:
                                  catchAll:
                                    description: Cuts the ever deeper links of a page that the server gives for every path.
                                    type: boolean
                                  growingQueries:
                                    description: Cuts links that only add to their page's own query, and bring nothing new.
                                    type: boolean
                                  similarPages:
                                    description: Cuts an endless series of empty pages, such as a calendar's.
                                    type: boolean
                              quotas:
                                description: How much is taken from one site. Its other URIs are logged and dropped.
                                type: object
                                properties:
                                  perHost:
                                    description: For each host.
                                    type: object
                                    properties:
                                      documents:
                                        description: Downloads, without prerequisites. 0 is no limit.
                                        type: integer
                                        minimum: 0
                                      bytes:
                                        description: Bytes downloaded, headers included. 0 is no limit.
                                        x-kubernetes-int-or-string: true
                                        minimum: 0
                                        maxLength: 32
                                        pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  perDomain:
                                    description: "For each registered domain with its subdomains. Needs spec.partitionBy: Domain."
                                    type: object
                                    properties:
                                      documents:
                                        description: Downloads, without prerequisites. 0 is no limit.
                                        type: integer
                                        minimum: 0
                                      bytes:
                                        description: Bytes downloaded, headers included. 0 is no limit.
                                        x-kubernetes-int-or-string: true
                                        minimum: 0
                                        maxLength: 32
                                        pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  hostsPerDomain:
                                    description: The most subdomains that links may add to a registered domain, which ends a trap of endless names. Seeds do
                                      not count. 0 is no limit.
                                    type: integer
                                    minimum: 0
                              robots:
                                description: How robots.txt is treated.
                                type: object
                                properties:
                                  policy:
                                    description: "Obey: as RFC 9309 says. Custom: obeys the text in custom instead. MostFavored: fetches what any robot may.
                                      MostFavoredSet: what any of agents may. The site's robots.txt is archived under
                                      every policy."
                                    type: string
                                    enum:
                                      - Obey
                                      - Ignore
                                      - Custom
                                      - MostFavored
                                      - MostFavoredSet
                                  custom:
                                    description: A robots.txt of your own, for the policy Custom.
                                    type: string
                                    maxLength: 65536
                                  agents:
                                    description: The robots whose rules may be used besides the crawler's own, for the policy MostFavoredSet.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 64
                                      pattern: ^[A-Za-z_-]+$
                                  masquerade:
                                    description: A fetch that only another robot may make has its name as User-Agent.
                                    type: boolean
                                  metaTags:
                                    description: Follows only the embeds of a page that says nofollow in a meta tag or X-Robots-Tag. Not under Ignore.
                                    type: boolean
                                  refresh:
                                    description: How long a robots.txt is used before it is fetched again.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              politeness:
                                description: How long a host rests between fetches.
                                type: object
                                properties:
                                  delayFactor:
                                    description: The wait after a fetch, as a multiple of the time it took.
                                    type: number
                                    minimum: 0
                                  minDelay:
                                    description: The shortest wait between two fetches from a host. Wins over maxDelay.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  maxDelay:
                                    description: The longest wait that delayFactor can cause.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  minInterval:
                                    description: The shortest time between the starts of two fetches from a host.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  hostBandwidth:
                                    description: Bytes a second from one host, on average. 0 is no limit.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maxLength: 32
                                    pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  maxCrawlDelay:
                                    description: The longest wait that a Crawl-delay, a Retry-After or a 429 can ask for.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  byDomain:
                                    description: "The hosts of a registered domain take turns, as if they were one. Needs spec.partitionBy: Domain."
                                    type: boolean
                                  perAddress:
                                    description: The job's most requests at once to one IP address. Each pod has a share, and at least one. 0 is no limit.
                                    type: integer
                                    minimum: 0
                              retry:
                                description: What happens after a failure that may pass.
                                type: object
                                properties:
                                  max:
                                    description: How often a URI that fails on a host that is well is retried. It gets one more try before the crawl ends.
                                    type: integer
                                    minimum: 0
                                  delay:
                                    description: The wait before each retry, and before the first probe of a parked host.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  giveUpAfter:
                                    description: How long a parked host keeps its queue, without pauses and outages of our own network. If unset, 6h, or max
                                      times delay if that is longer.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              fetch:
                                description: Lookups, connections and downloads.
                                type: object
                                properties:
                                  timeout:
                                    description: A longer download is cut, kept and marked timeTrunc.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  idleTimeout:
                                    description: The longest wait for a lookup, a connection or the next byte.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  maxLength:
                                    description: A longer body is cut, kept and marked lenTrunc.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maxLength: 32
                                    pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  midFetchRules:
                                    description: Asked when the head has come. If the last rule that holds rejects, the body is not downloaded.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        contentTypeMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        statuses:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 999
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                        decision:
                                          type: string
                                          enum:
                                            - Accept
                                            - Reject
                                          description: What happens when the conditions hold.
                                      required:
                                        - decision
                                  headers:
                                    description: More request headers, or others in place of Accept. An empty value leaves one out.
                                    type: object
                                    additionalProperties:
                                      type: string
                                  compression:
                                    description: Asks for gzip, br and zstd. Replies are archived as they come, and not every replay tool decodes all three.
                                    type: boolean
                                  http2:
                                    description: Offers HTTP/2 to HTTPS servers. Such a reply is archived with a head in the form of HTTP/1.1.
                                    type: boolean
                                  referer:
                                    description: Sends Referer.
                                    type: boolean
                                  cookies:
                                    description: Keeps cookies and sends them back.
                                    type: boolean
                                  tls:
                                    description: Which HTTPS servers are trusted.
                                    type: object
                                    properties:
                                      trust:
                                        description: "Open: any certificate. Loose: any that is within its dates. Normal: it must be signed by a trusted CA.
                                          Strict: it must name the host too."
                                        type: string
                                        enum:
                                          - Open
                                          - Loose
                                          - Normal
                                          - Strict
                                      caFrom:
                                        description: CA certificates in PEM form, trusted besides Node's own.
                                        maxItems: 64
                                        type: array
                                        items:
                                          type: object
                                          properties:
                                            configMapKeyRef:
                                              description: A key of a ConfigMap in the job's namespace.
                                              type: object
                                              properties:
                                                name:
                                                  type: string
                                                  maxLength: 253
                                                  pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                  description: The ConfigMap's name.
                                                key:
                                                  type: string
                                                  minLength: 1
                                                  maxLength: 253
                                                  description: The key.
                                              required:
                                                - name
                                                - key
                                            file:
                                              description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                              type: string
                                              minLength: 1
                                              maxLength: 4096
                                      legacy:
                                        description: Also speaks TLS 1.0 and 1.1, weak ciphers and short keys, for old servers.
                                        type: boolean
                                  proxy:
                                    description: A proxy to fetch through.
                                    type: object
                                    properties:
                                      url:
                                        description: An HTTP proxy for http and https. Its address must be public or in allowNetworks. Empty is none.
                                        type: string
                                        maxLength: 300
                                        pattern: ^(http:\/\/([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?\/?)?$
                                      secretName:
                                        description: A Secret with the proxy's username and password.
                                        type: string
                                        maxLength: 253
                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                      resolveLocally:
                                        description: Hosts are still looked up, archived and checked against allowNetworks. If false, only the proxy resolves.
                                        type: boolean
                                  dnsRefresh:
                                    description: How long a host's addresses are used before the next lookup.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              extract:
                                description: Where links are looked for.
                                type: object
                                properties:
                                  headers:
                                    description: Location, Content-Location, Refresh and Link. Without it no redirect is followed.
                                    type: boolean
                                  html:
                                    description: HTML, XHTML and SVG.
                                    type: boolean
                                  css:
                                    description: Style sheets, also inside HTML.
                                    type: boolean
                                  javascript:
                                    description: Imports, and strings that look like URLs, in scripts, JSON and manifests, also inside HTML.
                                    type: boolean
                                  markdown:
                                    description: The links and images of Markdown files.
                                    type: boolean
                                  media:
                                    description: Which renditions of an HLS or DASH stream are taken. With None no playlist is read.
                                    type: string
                                    enum:
                                      - Best
                                      - All
                                      - None
                                  swf:
                                    description: Flash movies.
                                    type: boolean
                                  pdf:
                                    description: The links of PDF files.
                                    type: boolean
                                  xml:
                                    description: Values that look like URLs in any other XML.
                                    type: boolean
                                  sitemaps:
                                    description: Sitemaps as XML or text, and the Sitemap lines of robots.txt.
                                    type: boolean
                                  feeds:
                                    description: RSS and Atom.
                                    type: boolean
                                  ftpListings:
                                    description: The entries of FTP folders.
                                    type: boolean
                                  universal:
                                    description: Anything that looks like a URL, in the first 1 MiB of what no other extractor reads.
                                    type: boolean
                                  errorPages:
                                    description: Takes the embeds of a page with status 400 or above, and its links too if it is a seed.
                                    type: boolean
                                  maxFailedGuesses:
                                    description: After this many failures in a row, a host is asked for no more guesses of that pattern. 0 is no limit.
                                    type: integer
                                    minimum: 0
                                  framesAsEmbeds:
                                    description: A frame is an embed, and so is followed out of scope. If false, it is a link.
                                    type: boolean
                                  formValues:
                                    description: Values of a form's fields and menus that look like URLs.
                                    type: boolean
                                  impliedLinks:
                                    description: URLs that are made from a document's links, and followed as its embeds are.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        match:
                                          type: string
                                          maxLength: 4096
                                          description: A regular expression for the whole URL of a link.
                                        replace:
                                          type: string
                                          maxLength: 4096
                                          description: The URL that it implies. $1 is the first group.
                                      required:
                                        - match
                                        - replace
                                  favicon:
                                    description: Asks for /favicon.ico on each site that has a page.
                                    type: boolean
                                  ftpParent:
                                    description: Follows the parent folder of each FTP URI.
                                    type: boolean
                                  forms:
                                    description: The forms, by method, whose action is followed as a link.
                                    type: string
                                    enum:
                                      - None
                                      - Get
                                      - All
                                  maxLinks:
                                    description: The most links that are taken from one document.
                                    type: integer
                                    minimum: 1
                                    maximum: 1000000
                                  rules:
                                    description: An extractor skips a document if the last of its rules that holds rejects.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        contentTypeMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        statuses:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 999
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                        decision:
                                          type: string
                                          enum:
                                            - Accept
                                            - Reject
                                          description: What happens when the conditions hold.
                                        extractors:
                                          description: The extractors that the rule is about. Unset is all, plugins' too.
                                          minItems: 1
                                          maxItems: 16
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - headers
                                              - html
                                              - css
                                              - javascript
                                              - markdown
                                              - media
                                              - swf
                                              - pdf
                                              - xml
                                              - sitemaps
                                              - feeds
                                              - ftpListings
                                              - universal
                                      required:
                                        - decision
                              browser:
                                description: Which pages are rendered, and how.
                                type: object
                                properties:
                                  render:
                                    description: "Which pages a browser opens, to find what their scripts load. Auto: the kinds of page that need it."
                                    type: string
                                    enum:
                                      - Never
                                      - Auto
                                      - Always
                                  embedDelay:
                                    description: Takes the place of politeness.minDelay, if it is shorter, before a request that a browser waits for.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  timeout:
                                    description: How long a page may run, without its waits for requests.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  consent:
                                    description: Which button of a consent banner is pressed.
                                    type: string
                                    enum:
                                      - Leave
                                      - Accept
                                      - Reject
                                  screenshots:
                                    description: Archives a picture of each rendered page.
                                    type: boolean
                                  text:
                                    description: Archives the visible text of each rendered page.
                                    type: boolean
                              dedup:
                                description: What is not stored twice.
                                type: object
                                properties:
                                  digest:
                                    description: A body that its site has given before is written to WARC as a revisit record.
                                    type: boolean
                                  conditional:
                                    description: A file that had no links is asked for with If-None-Match or If-Modified-Since. Needs WARC as the only
                                      format.
                                    type: boolean
                                  minSize:
                                    description: A smaller body is always written.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maxLength: 32
                                    pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                              revisit:
                                description: A continuous crawl, which comes back sooner to what changes more.
                                type: object
                                properties:
                                  enabled:
                                    description: Fetches each URI again and again. The crawl then ends only by a limit or a stop.
                                    type: boolean
                                  initialWait:
                                    description: The wait after a URI's first download.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  minWait:
                                    description: The shortest wait. Wins over maxWait.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  maxWait:
                                    description: The longest wait.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  unchangedFactor:
                                    description: The wait is multiplied by this when the content has not changed.
                                    type: number
                                    minimum: 1
                                    maximum: 1000
                                  changedFactor:
                                    description: It is divided by this when the content has.
                                    type: number
                                    minimum: 1
                                    maximum: 1000
                                  defaultWait:
                                    description: The wait when that cannot be told, as after a failure.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              output:
                                description: What is written.
                                type: object
                                properties:
                                  formats:
                                    description: "ARC and WARC: archive files. Mirror: a folder tree of the decoded files. With a browser the default is
                                      WARC."
                                    minItems: 1
                                    maxItems: 8
                                    type: array
                                    items:
                                      type: string
                                      enum:
                                        - ARC
                                        - WARC
                                        - Mirror
                                  rules:
                                    description: If the last rule that holds rejects, a download is logged and read for links, but not written.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        contentTypeMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        statuses:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 999
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                        decision:
                                          type: string
                                          enum:
                                            - Accept
                                            - Reject
                                          description: What happens when the conditions hold.
                                      required:
                                        - decision
                            description: What differs then. Rules are added after the inherited ones.
                        required:
                          - when
                          - settings
                    overrides:
                      description: Settings for domains. They win over the refinements above.
                      maxItems: 5000
                      type: array
                      items:
                        type: object
                        properties:
                          domain:
                            type: string
                            maxLength: 253
                            pattern: ^[^ /:*.][^ /:*]*$
                            description: The domain, with its subdomains. The override of a subdomain is laid over this one.
                          settings:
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
                                    pattern: ^https?:\/\/[!-~]+$
                                  from:
                                    description: An email address that site owners can write to. Sent as From. A job needs one.
                                    type: string
                                    maxLength: 254
                                    pattern: ^[!-?A-~]+@[A-Za-z0-9-]+([.][A-Za-z0-9-]+)+$
                                  agent:
                                    description: The crawler's name in User-Agent, and the name that it looks for in robots.txt.
                                    type: string
                                    maxLength: 64
                                    pattern: ^[A-Za-z_-]+$
                                  userAgent:
                                    description: The form of User-Agent.
                                    type: string
                                    maxLength: 512
                                    pattern: ^[ -~]*[{]contactUrl[}][ -~]*$
                              scope:
                                description: Which URIs belong to the crawl.
                                type: object
                                properties:
                                  redirectsAreSeeds:
                                    description: Where a seed redirects to is a seed too, for up to five hops.
                                    type: boolean
                                  wholeSiteMoves:
                                    description: A seed that stands for a whole site still does after a redirect to a page of its new host.
                                    type: boolean
                                  wwwTwins:
                                    description: What is in scope on a host is so with or without its www. too.
                                    type: boolean
                                  sourceTags:
                                    description: Notes in crawl.log which seed each URI comes from.
                                    type: boolean
                                  recheck:
                                    description: After an edit, queued URIs are scoped again before their fetch.
                                    type: boolean
                                  logRejected:
                                    description: Writes every rejected link to scope.log, and not only seeds, embeds and redirects.
                                    type: boolean
                                  maxHops:
                                    description: The most hops from a seed. Embeds may go further. Unset is 20, without the steps of a paged listing.
                                    type: integer
                                    minimum: 0
                                  transclusion:
                                    description: Embeds and redirects are followed out of scope. If false, only where rules accept them.
                                    type: boolean
                                  maxTransHops:
                                    description: The most embeds in a row that are followed out of scope, without redirects. Unset is all that a page needs.
                                    type: integer
                                    minimum: 0
                                    maximum: 20
                                  maxSpeculativeHops:
                                    description: How many of those embeds may be guesses, as from scripts.
                                    type: integer
                                    minimum: 0
                                    maximum: 20
                                  maxPathRepeats:
                                    description: How often a run of folders may come in a row, as in /a/b/a/b/.
                                    type: integer
                                    minimum: 1
                                  maxRedirects:
                                    description: The most redirects in a row. No rule lifts this limit.
                                    type: integer
                                    minimum: 0
                                    maximum: 40
                                  maxPathDepth:
                                    description: The most slashes in a path.
                                    type: integer
                                    minimum: 1
                                  rules:
                                    description: Applied after the preset and its limits. The last rule whose conditions hold decides.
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
                                          description: What happens when the conditions hold.
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                      required:
                                        - decision
                              traps:
                                description: Which endless parts of a site are cut.
                                type: object
                                properties:
                                  catchAll:
                                    description: Cuts the ever deeper links of a page that the server gives for every path.
                                    type: boolean
                                  growingQueries:
                                    description: Cuts links that only add to their page's own query, and bring nothing new.
                                    type: boolean
                                  similarPages:
                                    description: Cuts an endless series of empty pages, such as a calendar's.
                                    type: boolean
                              quotas:
                                description: How much is taken from one site. Its other URIs are logged and dropped.
                                type: object
                                properties:
                                  perHost:
                                    description: For each host.
                                    type: object
                                    properties:
                                      documents:
                                        description: Downloads, without prerequisites. 0 is no limit.
                                        type: integer
                                        minimum: 0
                                      bytes:
                                        description: Bytes downloaded, headers included. 0 is no limit.
                                        x-kubernetes-int-or-string: true
                                        minimum: 0
                                        maxLength: 32
                                        pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  perDomain:
                                    description: "For each registered domain with its subdomains. Needs spec.partitionBy: Domain."
                                    type: object
                                    properties:
                                      documents:
                                        description: Downloads, without prerequisites. 0 is no limit.
                                        type: integer
                                        minimum: 0
                                      bytes:
                                        description: Bytes downloaded, headers included. 0 is no limit.
                                        x-kubernetes-int-or-string: true
                                        minimum: 0
                                        maxLength: 32
                                        pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  hostsPerDomain:
                                    description: The most subdomains that links may add to a registered domain, which ends a trap of endless names. Seeds do
                                      not count. 0 is no limit.
                                    type: integer
                                    minimum: 0
                              robots:
                                description: How robots.txt is treated.
                                type: object
                                properties:
                                  policy:
                                    description: "Obey: as RFC 9309 says. Custom: obeys the text in custom instead. MostFavored: fetches what any robot may.
                                      MostFavoredSet: what any of agents may. The site's robots.txt is archived under
                                      every policy."
                                    type: string
                                    enum:
                                      - Obey
                                      - Ignore
                                      - Custom
                                      - MostFavored
                                      - MostFavoredSet
                                  custom:
                                    description: A robots.txt of your own, for the policy Custom.
                                    type: string
                                    maxLength: 65536
                                  agents:
                                    description: The robots whose rules may be used besides the crawler's own, for the policy MostFavoredSet.
                                    maxItems: 64
                                    type: array
                                    items:
                                      type: string
                                      maxLength: 64
                                      pattern: ^[A-Za-z_-]+$
                                  masquerade:
                                    description: A fetch that only another robot may make has its name as User-Agent.
                                    type: boolean
                                  metaTags:
                                    description: Follows only the embeds of a page that says nofollow in a meta tag or X-Robots-Tag. Not under Ignore.
                                    type: boolean
                                  refresh:
                                    description: How long a robots.txt is used before it is fetched again.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              politeness:
                                description: How long a host rests between fetches.
                                type: object
                                properties:
                                  delayFactor:
                                    description: The wait after a fetch, as a multiple of the time it took.
                                    type: number
                                    minimum: 0
                                  minDelay:
                                    description: The shortest wait between two fetches from a host. Wins over maxDelay.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  maxDelay:
                                    description: The longest wait that delayFactor can cause.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  minInterval:
                                    description: The shortest time between the starts of two fetches from a host.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  hostBandwidth:
                                    description: Bytes a second from one host, on average. 0 is no limit.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maxLength: 32
                                    pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  maxCrawlDelay:
                                    description: The longest wait that a Crawl-delay, a Retry-After or a 429 can ask for.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  byDomain:
                                    description: "The hosts of a registered domain take turns, as if they were one. Needs spec.partitionBy: Domain."
                                    type: boolean
                                  perAddress:
                                    description: The job's most requests at once to one IP address. Each pod has a share, and at least one. 0 is no limit.
                                    type: integer
                                    minimum: 0
                              retry:
                                description: What happens after a failure that may pass.
                                type: object
                                properties:
                                  max:
                                    description: How often a URI that fails on a host that is well is retried. It gets one more try before the crawl ends.
                                    type: integer
                                    minimum: 0
                                  delay:
                                    description: The wait before each retry, and before the first probe of a parked host.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  giveUpAfter:
                                    description: How long a parked host keeps its queue, without pauses and outages of our own network. If unset, 6h, or max
                                      times delay if that is longer.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              fetch:
                                description: Lookups, connections and downloads.
                                type: object
                                properties:
                                  timeout:
                                    description: A longer download is cut, kept and marked timeTrunc.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  idleTimeout:
                                    description: The longest wait for a lookup, a connection or the next byte.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  maxLength:
                                    description: A longer body is cut, kept and marked lenTrunc.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maxLength: 32
                                    pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                  midFetchRules:
                                    description: Asked when the head has come. If the last rule that holds rejects, the body is not downloaded.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        contentTypeMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        statuses:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 999
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                        decision:
                                          type: string
                                          enum:
                                            - Accept
                                            - Reject
                                          description: What happens when the conditions hold.
                                      required:
                                        - decision
                                  headers:
                                    description: More request headers, or others in place of Accept. An empty value leaves one out.
                                    type: object
                                    additionalProperties:
                                      type: string
                                  compression:
                                    description: Asks for gzip, br and zstd. Replies are archived as they come, and not every replay tool decodes all three.
                                    type: boolean
                                  http2:
                                    description: Offers HTTP/2 to HTTPS servers. Such a reply is archived with a head in the form of HTTP/1.1.
                                    type: boolean
                                  referer:
                                    description: Sends Referer.
                                    type: boolean
                                  cookies:
                                    description: Keeps cookies and sends them back.
                                    type: boolean
                                  tls:
                                    description: Which HTTPS servers are trusted.
                                    type: object
                                    properties:
                                      trust:
                                        description: "Open: any certificate. Loose: any that is within its dates. Normal: it must be signed by a trusted CA.
                                          Strict: it must name the host too."
                                        type: string
                                        enum:
                                          - Open
                                          - Loose
                                          - Normal
                                          - Strict
                                      caFrom:
                                        description: CA certificates in PEM form, trusted besides Node's own.
                                        maxItems: 64
                                        type: array
                                        items:
                                          type: object
                                          properties:
                                            configMapKeyRef:
                                              description: A key of a ConfigMap in the job's namespace.
                                              type: object
                                              properties:
                                                name:
                                                  type: string
                                                  maxLength: 253
                                                  pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                  description: The ConfigMap's name.
                                                key:
                                                  type: string
                                                  minLength: 1
                                                  maxLength: 253
                                                  description: The key.
                                              required:
                                                - name
                                                - key
                                            file:
                                              description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                              type: string
                                              minLength: 1
                                              maxLength: 4096
                                      legacy:
                                        description: Also speaks TLS 1.0 and 1.1, weak ciphers and short keys, for old servers.
                                        type: boolean
                                  proxy:
                                    description: A proxy to fetch through.
                                    type: object
                                    properties:
                                      url:
                                        description: An HTTP proxy for http and https. Its address must be public or in allowNetworks. Empty is none.
                                        type: string
                                        maxLength: 300
                                        pattern: ^(http:\/\/([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?\/?)?$
                                      secretName:
                                        description: A Secret with the proxy's username and password.
                                        type: string
                                        maxLength: 253
                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                      resolveLocally:
                                        description: Hosts are still looked up, archived and checked against allowNetworks. If false, only the proxy resolves.
                                        type: boolean
                                  dnsRefresh:
                                    description: How long a host's addresses are used before the next lookup.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              extract:
                                description: Where links are looked for.
                                type: object
                                properties:
                                  headers:
                                    description: Location, Content-Location, Refresh and Link. Without it no redirect is followed.
                                    type: boolean
                                  html:
                                    description: HTML, XHTML and SVG.
                                    type: boolean
                                  css:
                                    description: Style sheets, also inside HTML.
                                    type: boolean
                                  javascript:
                                    description: Imports, and strings that look like URLs, in scripts, JSON and manifests, also inside HTML.
                                    type: boolean
                                  markdown:
                                    description: The links and images of Markdown files.
                                    type: boolean
                                  media:
                                    description: Which renditions of an HLS or DASH stream are taken. With None no playlist is read.
                                    type: string
                                    enum:
                                      - Best
                                      - All
                                      - None
                                  swf:
                                    description: Flash movies.
                                    type: boolean
                                  pdf:
                                    description: The links of PDF files.
                                    type: boolean
                                  xml:
                                    description: Values that look like URLs in any other XML.
                                    type: boolean
                                  sitemaps:
                                    description: Sitemaps as XML or text, and the Sitemap lines of robots.txt.
                                    type: boolean
                                  feeds:
                                    description: RSS and Atom.
                                    type: boolean
                                  ftpListings:
                                    description: The entries of FTP folders.
                                    type: boolean
                                  universal:
                                    description: Anything that looks like a URL, in the first 1 MiB of what no other extractor reads.
                                    type: boolean
                                  errorPages:
                                    description: Takes the embeds of a page with status 400 or above, and its links too if it is a seed.
                                    type: boolean
                                  maxFailedGuesses:
                                    description: After this many failures in a row, a host is asked for no more guesses of that pattern. 0 is no limit.
                                    type: integer
                                    minimum: 0
                                  framesAsEmbeds:
                                    description: A frame is an embed, and so is followed out of scope. If false, it is a link.
                                    type: boolean
                                  formValues:
                                    description: Values of a form's fields and menus that look like URLs.
                                    type: boolean
                                  impliedLinks:
                                    description: URLs that are made from a document's links, and followed as its embeds are.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        match:
                                          type: string
                                          maxLength: 4096
                                          description: A regular expression for the whole URL of a link.
                                        replace:
                                          type: string
                                          maxLength: 4096
                                          description: The URL that it implies. $1 is the first group.
                                      required:
                                        - match
                                        - replace
                                  favicon:
                                    description: Asks for /favicon.ico on each site that has a page.
                                    type: boolean
                                  ftpParent:
                                    description: Follows the parent folder of each FTP URI.
                                    type: boolean
                                  forms:
                                    description: The forms, by method, whose action is followed as a link.
                                    type: string
                                    enum:
                                      - None
                                      - Get
                                      - All
                                  maxLinks:
                                    description: The most links that are taken from one document.
                                    type: integer
                                    minimum: 1
                                    maximum: 1000000
                                  rules:
                                    description: An extractor skips a document if the last of its rules that holds rejects.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        contentTypeMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        statuses:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 999
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                        decision:
                                          type: string
                                          enum:
                                            - Accept
                                            - Reject
                                          description: What happens when the conditions hold.
                                        extractors:
                                          description: The extractors that the rule is about. Unset is all, plugins' too.
                                          minItems: 1
                                          maxItems: 16
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - headers
                                              - html
                                              - css
                                              - javascript
                                              - markdown
                                              - media
                                              - swf
                                              - pdf
                                              - xml
                                              - sitemaps
                                              - feeds
                                              - ftpListings
                                              - universal
                                      required:
                                        - decision
                              browser:
                                description: Which pages are rendered, and how.
                                type: object
                                properties:
                                  render:
                                    description: "Which pages a browser opens, to find what their scripts load. Auto: the kinds of page that need it."
                                    type: string
                                    enum:
                                      - Never
                                      - Auto
                                      - Always
                                  embedDelay:
                                    description: Takes the place of politeness.minDelay, if it is shorter, before a request that a browser waits for.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  timeout:
                                    description: How long a page may run, without its waits for requests.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  consent:
                                    description: Which button of a consent banner is pressed.
                                    type: string
                                    enum:
                                      - Leave
                                      - Accept
                                      - Reject
                                  screenshots:
                                    description: Archives a picture of each rendered page.
                                    type: boolean
                                  text:
                                    description: Archives the visible text of each rendered page.
                                    type: boolean
                              dedup:
                                description: What is not stored twice.
                                type: object
                                properties:
                                  digest:
                                    description: A body that its site has given before is written to WARC as a revisit record.
                                    type: boolean
                                  conditional:
                                    description: A file that had no links is asked for with If-None-Match or If-Modified-Since. Needs WARC as the only
                                      format.
                                    type: boolean
                                  minSize:
                                    description: A smaller body is always written.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maxLength: 32
                                    pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                              revisit:
                                description: A continuous crawl, which comes back sooner to what changes more.
                                type: object
                                properties:
                                  enabled:
                                    description: Fetches each URI again and again. The crawl then ends only by a limit or a stop.
                                    type: boolean
                                  initialWait:
                                    description: The wait after a URI's first download.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  minWait:
                                    description: The shortest wait. Wins over maxWait.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  maxWait:
                                    description: The longest wait.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                  unchangedFactor:
                                    description: The wait is multiplied by this when the content has not changed.
                                    type: number
                                    minimum: 1
                                    maximum: 1000
                                  changedFactor:
                                    description: It is divided by this when the content has.
                                    type: number
                                    minimum: 1
                                    maximum: 1000
                                  defaultWait:
                                    description: The wait when that cannot be told, as after a failure.
                                    x-kubernetes-int-or-string: true
                                    minimum: 0
                                    maximum: 0
                                    maxLength: 32
                                    pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                              output:
                                description: What is written.
                                type: object
                                properties:
                                  formats:
                                    description: "ARC and WARC: archive files. Mirror: a folder tree of the decoded files. With a browser the default is
                                      WARC."
                                    minItems: 1
                                    maxItems: 8
                                    type: array
                                    items:
                                      type: string
                                      enum:
                                        - ARC
                                        - WARC
                                        - Mirror
                                  rules:
                                    description: If the last rule that holds rejects, a download is logged and read for links, but not written.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        always:
                                          description: As in the job's rules.
                                          type: boolean
                                          enum:
                                            - true
                                        uriMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        viaMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        hopPathMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        underPrefixes:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onHosts:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        onDomains:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            seeds:
                                              description: As in the job's rules.
                                              type: boolean
                                            list:
                                              description: As in the job's rules.
                                              maxItems: 10000
                                              type: array
                                              items:
                                                type: string
                                                maxLength: 4096
                                            listsFrom:
                                              description: As in the job's rules.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: As in the job's rules.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: As in the job's rules.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: As in the job's rules.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: As in the job's rules.
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            via:
                                              description: As in the job's rules.
                                              type: boolean
                                        fileTypes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 5
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - Image
                                              - Audio
                                              - Video
                                              - Document
                                              - Archive
                                        schemes:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 4
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - http
                                              - https
                                              - ftp
                                              - dns
                                        ports:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 65535
                                        hopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        linkHopsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        transcludedWithin:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathDepthOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 0
                                        pathRepeatsOver:
                                          description: As in the job's rules.
                                          type: integer
                                          minimum: 1
                                        prerequisite:
                                          description: As in the job's rules.
                                          type: boolean
                                        seed:
                                          description: As in the job's rules.
                                          type: boolean
                                        timeOfDay:
                                          description: As in the job's rules.
                                          type: object
                                          properties:
                                            from:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                            to:
                                              type: string
                                              maxLength: 5
                                              pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                              description: As in the job's rules.
                                          required:
                                            - from
                                            - to
                                        plugin:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 63
                                          pattern: ^[a-z][a-z0-9-]*$
                                        contentTypeMatches:
                                          description: As in the job's rules.
                                          type: string
                                          maxLength: 4096
                                        statuses:
                                          description: As in the job's rules.
                                          minItems: 1
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: integer
                                            minimum: 1
                                            maximum: 999
                                        not:
                                          description: As in the job's rules.
                                          type: boolean
                                        decision:
                                          type: string
                                          enum:
                                            - Accept
                                            - Reject
                                          description: What happens when the conditions hold.
                                      required:
                                        - decision
                              canonicalization:
                                description: Which URIs count as the same.
                                type: object
                                properties:
                                  rules:
                                    description: Applied in order, to tell whether a URI has been seen. They never change what is fetched.
                                    maxItems: 100
                                    type: array
                                    items:
                                      type: object
                                      properties:
                                        apply:
                                          description: A built-in rule.
                                          type: string
                                          enum:
                                            - Lowercase
                                            - StripWww
                                            - StripSessionIds
                                            - StripColdFusionIds
                                            - TidyQuery
                                        match:
                                          description: A regular expression for the whole URI.
                                          type: string
                                          maxLength: 4096
                                        replace:
                                          description: What a URI that matches becomes. $1 is the first group.
                                          type: string
                                          maxLength: 4096
                            description: What differs there. Rules are added after the inherited ones.
                          refinements:
                            description: Refinements for that domain only.
                            maxItems: 100
                            type: array
                            items:
                              type: object
                              properties:
                                when:
                                  type: object
                                  properties:
                                    always:
                                      description: Holds for every URI.
                                      type: boolean
                                      enum:
                                        - true
                                    uriMatches:
                                      description: A regular expression matches the whole URI.
                                      type: string
                                      maxLength: 4096
                                    viaMatches:
                                      description: It matches the whole URI of the page that led here.
                                      type: string
                                      maxLength: 4096
                                    hopPathMatches:
                                      description: It matches the whole hop path, such as LLE.
                                      type: string
                                      maxLength: 4096
                                    underPrefixes:
                                      description: The URI is under the SURT prefix that one of these implies.
                                      type: object
                                      properties:
                                        seeds:
                                          description: Those of the seeds, and of where they redirect to.
                                          type: boolean
                                        list:
                                          description: Host names, URLs or SURT prefixes.
                                          maxItems: 10000
                                          type: array
                                          items:
                                            type: string
                                            maxLength: 4096
                                        listsFrom:
                                          description: More of them, one on each line.
                                          maxItems: 64
                                          type: array
                                          items:
                                            type: object
                                            properties:
                                              configMapKeyRef:
                                                description: A key of a ConfigMap in the job's namespace.
                                                type: object
                                                properties:
                                                  name:
                                                    type: string
                                                    maxLength: 253
                                                    pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                    description: The ConfigMap's name.
                                                  key:
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 253
                                                    description: The key.
                                                required:
                                                  - name
                                                  - key
                                              file:
                                                description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                                type: string
                                                minLength: 1
                                                maxLength: 4096
                                        via:
                                          description: Asks this of the page that led here.
                                          type: boolean
                                    onHosts:
                                      description: It is on one of these hosts.
                                      type: object
                                      properties:
                                        seeds:
                                          description: Those of the seeds, and of where they redirect to.
                                          type: boolean
                                        list:
                                          description: Host names, URLs or SURT prefixes.
                                          maxItems: 10000
                                          type: array
                                          items:
                                            type: string
                                            maxLength: 4096
                                        listsFrom:
                                          description: More of them, one on each line.
                                          maxItems: 64
                                          type: array
                                          items:
                                            type: object
                                            properties:
                                              configMapKeyRef:
                                                description: A key of a ConfigMap in the job's namespace.
                                                type: object
                                                properties:
                                                  name:
                                                    type: string
                                                    maxLength: 253
                                                    pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                    description: The ConfigMap's name.
                                                  key:
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 253
                                                    description: The key.
                                                required:
                                                  - name
                                                  - key
                                              file:
                                                description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                                type: string
                                                minLength: 1
                                                maxLength: 4096
                                        via:
                                          description: Asks this of the page that led here.
                                          type: boolean
                                    onDomains:
                                      description: It is on one of these domains or their subdomains.
                                      type: object
                                      properties:
                                        seeds:
                                          description: Those of the seeds, and of where they redirect to.
                                          type: boolean
                                        list:
                                          description: Host names, URLs or SURT prefixes.
                                          maxItems: 10000
                                          type: array
                                          items:
                                            type: string
                                            maxLength: 4096
                                        listsFrom:
                                          description: More of them, one on each line.
                                          maxItems: 64
                                          type: array
                                          items:
                                            type: object
                                            properties:
                                              configMapKeyRef:
                                                description: A key of a ConfigMap in the job's namespace.
                                                type: object
                                                properties:
                                                  name:
                                                    type: string
                                                    maxLength: 253
                                                    pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                    description: The ConfigMap's name.
                                                  key:
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 253
                                                    description: The key.
                                                required:
                                                  - name
                                                  - key
                                              file:
                                                description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                                type: string
                                                minLength: 1
                                                maxLength: 4096
                                        via:
                                          description: Asks this of the page that led here.
                                          type: boolean
                                    fileTypes:
                                      description: Its path ends in a usual extension of one of these.
                                      minItems: 1
                                      maxItems: 5
                                      type: array
                                      items:
                                        type: string
                                        enum:
                                          - Image
                                          - Audio
                                          - Video
                                          - Document
                                          - Archive
                                    schemes:
                                      description: It has one of these schemes.
                                      minItems: 1
                                      maxItems: 4
                                      type: array
                                      items:
                                        type: string
                                        enum:
                                          - http
                                          - https
                                          - ftp
                                          - dns
                                    ports:
                                      description: It is on one of these ports.
                                      minItems: 1
                                      maxItems: 100
                                      type: array
                                      items:
                                        type: integer
                                        minimum: 1
                                        maximum: 65535
                                    hopsOver:
                                      description: It is more hops than this from its seed.
                                      type: integer
                                      minimum: 0
                                    linkHopsOver:
                                      description: It is more links than this from its seed.
                                      type: integer
                                      minimum: 0
                                    transcludedWithin:
                                      description: Its last hops are up to this many embeds, and any number of redirects.
                                      type: integer
                                      minimum: 0
                                    pathDepthOver:
                                      description: Its path has more slashes than this.
                                      type: integer
                                      minimum: 0
                                    pathRepeatsOver:
                                      description: A run of folders comes more often than this in a row.
                                      type: integer
                                      minimum: 1
                                    prerequisite:
                                      description: Whether it is a DNS lookup, a robots.txt or a login.
                                      type: boolean
                                    seed:
                                      description: Whether it is a seed.
                                      type: boolean
                                    timeOfDay:
                                      description: The time in UTC is in this span, which may pass midnight.
                                      type: object
                                      properties:
                                        from:
                                          type: string
                                          maxLength: 5
                                          pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                          description: The first minute.
                                        to:
                                          type: string
                                          maxLength: 5
                                          pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                          description: The minute after the last.
                                      required:
                                        - from
                                        - to
                                    plugin:
                                      description: The condition of the plugin of this name holds.
                                      type: string
                                      maxLength: 63
                                      pattern: ^[a-z][a-z0-9-]*$
                                    contentTypeMatches:
                                      description: It matches the reply's whole media type, in lower case and without parameters.
                                      type: string
                                      maxLength: 4096
                                    statuses:
                                      description: The reply has one of these statuses.
                                      minItems: 1
                                      maxItems: 100
                                      type: array
                                      items:
                                        type: integer
                                        minimum: 1
                                        maximum: 999
                                    not:
                                      description: Holds when the conditions together do not.
                                      type: boolean
                                  description: The conditions, which must all hold.
                                settings:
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
                                          pattern: ^https?:\/\/[!-~]+$
                                        from:
                                          description: An email address that site owners can write to. Sent as From. A job needs one.
                                          type: string
                                          maxLength: 254
                                          pattern: ^[!-?A-~]+@[A-Za-z0-9-]+([.][A-Za-z0-9-]+)+$
                                        agent:
                                          description: The crawler's name in User-Agent, and the name that it looks for in robots.txt.
                                          type: string
                                          maxLength: 64
                                          pattern: ^[A-Za-z_-]+$
                                        userAgent:
                                          description: The form of User-Agent.
                                          type: string
                                          maxLength: 512
                                          pattern: ^[ -~]*[{]contactUrl[}][ -~]*$
                                    scope:
                                      description: Which URIs belong to the crawl.
                                      type: object
                                      properties:
                                        redirectsAreSeeds:
                                          description: Where a seed redirects to is a seed too, for up to five hops.
                                          type: boolean
                                        wholeSiteMoves:
                                          description: A seed that stands for a whole site still does after a redirect to a page of its new host.
                                          type: boolean
                                        wwwTwins:
                                          description: What is in scope on a host is so with or without its www. too.
                                          type: boolean
                                        sourceTags:
                                          description: Notes in crawl.log which seed each URI comes from.
                                          type: boolean
                                        recheck:
                                          description: After an edit, queued URIs are scoped again before their fetch.
                                          type: boolean
                                        logRejected:
                                          description: Writes every rejected link to scope.log, and not only seeds, embeds and redirects.
                                          type: boolean
                                        maxHops:
                                          description: The most hops from a seed. Embeds may go further. Unset is 20, without the steps of a paged listing.
                                          type: integer
                                          minimum: 0
                                        transclusion:
                                          description: Embeds and redirects are followed out of scope. If false, only where rules accept them.
                                          type: boolean
                                        maxTransHops:
                                          description: The most embeds in a row that are followed out of scope, without redirects. Unset is all that a page needs.
                                          type: integer
                                          minimum: 0
                                          maximum: 20
                                        maxSpeculativeHops:
                                          description: How many of those embeds may be guesses, as from scripts.
                                          type: integer
                                          minimum: 0
                                          maximum: 20
                                        maxPathRepeats:
                                          description: How often a run of folders may come in a row, as in /a/b/a/b/.
                                          type: integer
                                          minimum: 1
                                        maxRedirects:
                                          description: The most redirects in a row. No rule lifts this limit.
                                          type: integer
                                          minimum: 0
                                          maximum: 40
                                        maxPathDepth:
                                          description: The most slashes in a path.
                                          type: integer
                                          minimum: 1
                                        rules:
                                          description: Applied after the preset and its limits. The last rule whose conditions hold decides.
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
                                                description: What happens when the conditions hold.
                                              always:
                                                description: As in the job's rules.
                                                type: boolean
                                                enum:
                                                  - true
                                              uriMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              viaMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              hopPathMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              underPrefixes:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onHosts:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onDomains:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              fileTypes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 5
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - Image
                                                    - Audio
                                                    - Video
                                                    - Document
                                                    - Archive
                                              schemes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 4
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - http
                                                    - https
                                                    - ftp
                                                    - dns
                                              ports:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 100
                                                type: array
                                                items:
                                                  type: integer
                                                  minimum: 1
                                                  maximum: 65535
                                              hopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              linkHopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              transcludedWithin:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathDepthOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathRepeatsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 1
                                              prerequisite:
                                                description: As in the job's rules.
                                                type: boolean
                                              seed:
                                                description: As in the job's rules.
                                                type: boolean
                                              timeOfDay:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  from:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                  to:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                required:
                                                  - from
                                                  - to
                                              plugin:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 63
                                                pattern: ^[a-z][a-z0-9-]*$
                                              not:
                                                description: As in the job's rules.
                                                type: boolean
                                            required:
                                              - decision
                                    traps:
                                      description: Which endless parts of a site are cut.
                                      type: object
                                      properties:
                                        catchAll:
                                          description: Cuts the ever deeper links of a page that the server gives for every path.
                                          type: boolean
                                        growingQueries:
                                          description: Cuts links that only add to their page's own query, and bring nothing new.
                                          type: boolean
                                        similarPages:
                                          description: Cuts an endless series of empty pages, such as a calendar's.
                                          type: boolean
                                    quotas:
                                      description: How much is taken from one site. Its other URIs are logged and dropped.
                                      type: object
                                      properties:
                                        perHost:
                                          description: For each host.
                                          type: object
                                          properties:
                                            documents:
                                              description: Downloads, without prerequisites. 0 is no limit.
                                              type: integer
                                              minimum: 0
                                            bytes:
                                              description: Bytes downloaded, headers included. 0 is no limit.
                                              x-kubernetes-int-or-string: true
                                              minimum: 0
                                              maxLength: 32
                                              pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                        perDomain:
                                          description: "For each registered domain with its subdomains. Needs spec.partitionBy: Domain."
                                          type: object
                                          properties:
                                            documents:
                                              description: Downloads, without prerequisites. 0 is no limit.
                                              type: integer
                                              minimum: 0
                                            bytes:
                                              description: Bytes downloaded, headers included. 0 is no limit.
                                              x-kubernetes-int-or-string: true
                                              minimum: 0
                                              maxLength: 32
                                              pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                        hostsPerDomain:
                                          description: The most subdomains that links may add to a registered domain, which ends a trap of endless names. Seeds do
                                            not count. 0 is no limit.
                                          type: integer
                                          minimum: 0
                                    robots:
                                      description: How robots.txt is treated.
                                      type: object
                                      properties:
                                        policy:
                                          description: "Obey: as RFC 9309 says. Custom: obeys the text in custom instead. MostFavored: fetches what any robot may.
                                            MostFavoredSet: what any of agents may. The site's robots.txt is archived
                                            under every policy."
                                          type: string
                                          enum:
                                            - Obey
                                            - Ignore
                                            - Custom
                                            - MostFavored
                                            - MostFavoredSet
                                        custom:
                                          description: A robots.txt of your own, for the policy Custom.
                                          type: string
                                          maxLength: 65536
                                        agents:
                                          description: The robots whose rules may be used besides the crawler's own, for the policy MostFavoredSet.
                                          maxItems: 64
                                          type: array
                                          items:
                                            type: string
                                            maxLength: 64
                                            pattern: ^[A-Za-z_-]+$
                                        masquerade:
                                          description: A fetch that only another robot may make has its name as User-Agent.
                                          type: boolean
                                        metaTags:
                                          description: Follows only the embeds of a page that says nofollow in a meta tag or X-Robots-Tag. Not under Ignore.
                                          type: boolean
                                        refresh:
                                          description: How long a robots.txt is used before it is fetched again.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                    politeness:
                                      description: How long a host rests between fetches.
                                      type: object
                                      properties:
                                        delayFactor:
                                          description: The wait after a fetch, as a multiple of the time it took.
                                          type: number
                                          minimum: 0
                                        minDelay:
                                          description: The shortest wait between two fetches from a host. Wins over maxDelay.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        maxDelay:
                                          description: The longest wait that delayFactor can cause.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        minInterval:
                                          description: The shortest time between the starts of two fetches from a host.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        hostBandwidth:
                                          description: Bytes a second from one host, on average. 0 is no limit.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maxLength: 32
                                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                        maxCrawlDelay:
                                          description: The longest wait that a Crawl-delay, a Retry-After or a 429 can ask for.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        byDomain:
                                          description: "The hosts of a registered domain take turns, as if they were one. Needs spec.partitionBy: Domain."
                                          type: boolean
                                        perAddress:
                                          description: The job's most requests at once to one IP address. Each pod has a share, and at least one. 0 is no limit.
                                          type: integer
                                          minimum: 0
                                    retry:
                                      description: What happens after a failure that may pass.
                                      type: object
                                      properties:
                                        max:
                                          description: How often a URI that fails on a host that is well is retried. It gets one more try before the crawl ends.
                                          type: integer
                                          minimum: 0
                                        delay:
                                          description: The wait before each retry, and before the first probe of a parked host.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        giveUpAfter:
                                          description: How long a parked host keeps its queue, without pauses and outages of our own network. If unset, 6h, or max
                                            times delay if that is longer.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                    fetch:
                                      description: Lookups, connections and downloads.
                                      type: object
                                      properties:
                                        timeout:
                                          description: A longer download is cut, kept and marked timeTrunc.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        idleTimeout:
                                          description: The longest wait for a lookup, a connection or the next byte.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        maxLength:
                                          description: A longer body is cut, kept and marked lenTrunc.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maxLength: 32
                                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                        midFetchRules:
                                          description: Asked when the head has come. If the last rule that holds rejects, the body is not downloaded.
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: object
                                            properties:
                                              always:
                                                description: As in the job's rules.
                                                type: boolean
                                                enum:
                                                  - true
                                              uriMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              viaMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              hopPathMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              underPrefixes:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onHosts:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onDomains:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              fileTypes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 5
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - Image
                                                    - Audio
                                                    - Video
                                                    - Document
                                                    - Archive
                                              schemes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 4
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - http
                                                    - https
                                                    - ftp
                                                    - dns
                                              ports:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 100
                                                type: array
                                                items:
                                                  type: integer
                                                  minimum: 1
                                                  maximum: 65535
                                              hopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              linkHopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              transcludedWithin:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathDepthOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathRepeatsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 1
                                              prerequisite:
                                                description: As in the job's rules.
                                                type: boolean
                                              seed:
                                                description: As in the job's rules.
                                                type: boolean
                                              timeOfDay:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  from:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                  to:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                required:
                                                  - from
                                                  - to
                                              plugin:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 63
                                                pattern: ^[a-z][a-z0-9-]*$
                                              contentTypeMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              statuses:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 100
                                                type: array
                                                items:
                                                  type: integer
                                                  minimum: 1
                                                  maximum: 999
                                              not:
                                                description: As in the job's rules.
                                                type: boolean
                                              decision:
                                                type: string
                                                enum:
                                                  - Accept
                                                  - Reject
                                                description: What happens when the conditions hold.
                                            required:
                                              - decision
                                        headers:
                                          description: More request headers, or others in place of Accept. An empty value leaves one out.
                                          type: object
                                          additionalProperties:
                                            type: string
                                        compression:
                                          description: Asks for gzip, br and zstd. Replies are archived as they come, and not every replay tool decodes all three.
                                          type: boolean
                                        http2:
                                          description: Offers HTTP/2 to HTTPS servers. Such a reply is archived with a head in the form of HTTP/1.1.
                                          type: boolean
                                        referer:
                                          description: Sends Referer.
                                          type: boolean
                                        cookies:
                                          description: Keeps cookies and sends them back.
                                          type: boolean
                                        tls:
                                          description: Which HTTPS servers are trusted.
                                          type: object
                                          properties:
                                            trust:
                                              description: "Open: any certificate. Loose: any that is within its dates. Normal: it must be signed by a trusted CA.
                                                Strict: it must name the host too."
                                              type: string
                                              enum:
                                                - Open
                                                - Loose
                                                - Normal
                                                - Strict
                                            caFrom:
                                              description: CA certificates in PEM form, trusted besides Node's own.
                                              maxItems: 64
                                              type: array
                                              items:
                                                type: object
                                                properties:
                                                  configMapKeyRef:
                                                    description: A key of a ConfigMap in the job's namespace.
                                                    type: object
                                                    properties:
                                                      name:
                                                        type: string
                                                        maxLength: 253
                                                        pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                        description: The ConfigMap's name.
                                                      key:
                                                        type: string
                                                        minLength: 1
                                                        maxLength: 253
                                                        description: The key.
                                                    required:
                                                      - name
                                                      - key
                                                  file:
                                                    description: "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."
                                                    type: string
                                                    minLength: 1
                                                    maxLength: 4096
                                            legacy:
                                              description: Also speaks TLS 1.0 and 1.1, weak ciphers and short keys, for old servers.
                                              type: boolean
                                        proxy:
                                          description: A proxy to fetch through.
                                          type: object
                                          properties:
                                            url:
                                              description: An HTTP proxy for http and https. Its address must be public or in allowNetworks. Empty is none.
                                              type: string
                                              maxLength: 300
                                              pattern: ^(http:\/\/([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?\/?)?$
                                            secretName:
                                              description: A Secret with the proxy's username and password.
                                              type: string
                                              maxLength: 253
                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                            resolveLocally:
                                              description: Hosts are still looked up, archived and checked against allowNetworks. If false, only the proxy resolves.
                                              type: boolean
                                        dnsRefresh:
                                          description: How long a host's addresses are used before the next lookup.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                    extract:
                                      description: Where links are looked for.
                                      type: object
                                      properties:
                                        headers:
                                          description: Location, Content-Location, Refresh and Link. Without it no redirect is followed.
                                          type: boolean
                                        html:
                                          description: HTML, XHTML and SVG.
                                          type: boolean
                                        css:
                                          description: Style sheets, also inside HTML.
                                          type: boolean
                                        javascript:
                                          description: Imports, and strings that look like URLs, in scripts, JSON and manifests, also inside HTML.
                                          type: boolean
                                        markdown:
                                          description: The links and images of Markdown files.
                                          type: boolean
                                        media:
                                          description: Which renditions of an HLS or DASH stream are taken. With None no playlist is read.
                                          type: string
                                          enum:
                                            - Best
                                            - All
                                            - None
                                        swf:
                                          description: Flash movies.
                                          type: boolean
                                        pdf:
                                          description: The links of PDF files.
                                          type: boolean
                                        xml:
                                          description: Values that look like URLs in any other XML.
                                          type: boolean
                                        sitemaps:
                                          description: Sitemaps as XML or text, and the Sitemap lines of robots.txt.
                                          type: boolean
                                        feeds:
                                          description: RSS and Atom.
                                          type: boolean
                                        ftpListings:
                                          description: The entries of FTP folders.
                                          type: boolean
                                        universal:
                                          description: Anything that looks like a URL, in the first 1 MiB of what no other extractor reads.
                                          type: boolean
                                        errorPages:
                                          description: Takes the embeds of a page with status 400 or above, and its links too if it is a seed.
                                          type: boolean
                                        maxFailedGuesses:
                                          description: After this many failures in a row, a host is asked for no more guesses of that pattern. 0 is no limit.
                                          type: integer
                                          minimum: 0
                                        framesAsEmbeds:
                                          description: A frame is an embed, and so is followed out of scope. If false, it is a link.
                                          type: boolean
                                        formValues:
                                          description: Values of a form's fields and menus that look like URLs.
                                          type: boolean
                                        impliedLinks:
                                          description: URLs that are made from a document's links, and followed as its embeds are.
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: object
                                            properties:
                                              match:
                                                type: string
                                                maxLength: 4096
                                                description: A regular expression for the whole URL of a link.
                                              replace:
                                                type: string
                                                maxLength: 4096
                                                description: The URL that it implies. $1 is the first group.
                                            required:
                                              - match
                                              - replace
                                        favicon:
                                          description: Asks for /favicon.ico on each site that has a page.
                                          type: boolean
                                        ftpParent:
                                          description: Follows the parent folder of each FTP URI.
                                          type: boolean
                                        forms:
                                          description: The forms, by method, whose action is followed as a link.
                                          type: string
                                          enum:
                                            - None
                                            - Get
                                            - All
                                        maxLinks:
                                          description: The most links that are taken from one document.
                                          type: integer
                                          minimum: 1
                                          maximum: 1000000
                                        rules:
                                          description: An extractor skips a document if the last of its rules that holds rejects.
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: object
                                            properties:
                                              always:
                                                description: As in the job's rules.
                                                type: boolean
                                                enum:
                                                  - true
                                              uriMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              viaMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              hopPathMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              underPrefixes:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onHosts:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onDomains:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              fileTypes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 5
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - Image
                                                    - Audio
                                                    - Video
                                                    - Document
                                                    - Archive
                                              schemes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 4
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - http
                                                    - https
                                                    - ftp
                                                    - dns
                                              ports:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 100
                                                type: array
                                                items:
                                                  type: integer
                                                  minimum: 1
                                                  maximum: 65535
                                              hopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              linkHopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              transcludedWithin:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathDepthOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathRepeatsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 1
                                              prerequisite:
                                                description: As in the job's rules.
                                                type: boolean
                                              seed:
                                                description: As in the job's rules.
                                                type: boolean
                                              timeOfDay:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  from:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                  to:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                required:
                                                  - from
                                                  - to
                                              plugin:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 63
                                                pattern: ^[a-z][a-z0-9-]*$
                                              contentTypeMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              statuses:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 100
                                                type: array
                                                items:
                                                  type: integer
                                                  minimum: 1
                                                  maximum: 999
                                              not:
                                                description: As in the job's rules.
                                                type: boolean
                                              decision:
                                                type: string
                                                enum:
                                                  - Accept
                                                  - Reject
                                                description: What happens when the conditions hold.
                                              extractors:
                                                description: The extractors that the rule is about. Unset is all, plugins' too.
                                                minItems: 1
                                                maxItems: 16
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - headers
                                                    - html
                                                    - css
                                                    - javascript
                                                    - markdown
                                                    - media
                                                    - swf
                                                    - pdf
                                                    - xml
                                                    - sitemaps
                                                    - feeds
                                                    - ftpListings
                                                    - universal
                                            required:
                                              - decision
                                    browser:
                                      description: Which pages are rendered, and how.
                                      type: object
                                      properties:
                                        render:
                                          description: "Which pages a browser opens, to find what their scripts load. Auto: the kinds of page that need it."
                                          type: string
                                          enum:
                                            - Never
                                            - Auto
                                            - Always
                                        embedDelay:
                                          description: Takes the place of politeness.minDelay, if it is shorter, before a request that a browser waits for.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        timeout:
                                          description: How long a page may run, without its waits for requests.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        consent:
                                          description: Which button of a consent banner is pressed.
                                          type: string
                                          enum:
                                            - Leave
                                            - Accept
                                            - Reject
                                        screenshots:
                                          description: Archives a picture of each rendered page.
                                          type: boolean
                                        text:
                                          description: Archives the visible text of each rendered page.
                                          type: boolean
                                    dedup:
                                      description: What is not stored twice.
                                      type: object
                                      properties:
                                        digest:
                                          description: A body that its site has given before is written to WARC as a revisit record.
                                          type: boolean
                                        conditional:
                                          description: A file that had no links is asked for with If-None-Match or If-Modified-Since. Needs WARC as the only
                                            format.
                                          type: boolean
                                        minSize:
                                          description: A smaller body is always written.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maxLength: 32
                                          pattern: ^([0-9]+([.][0-9]+)?)(k|M|G|T|P|Ki|Mi|Gi|Ti|Pi)?$
                                    revisit:
                                      description: A continuous crawl, which comes back sooner to what changes more.
                                      type: object
                                      properties:
                                        enabled:
                                          description: Fetches each URI again and again. The crawl then ends only by a limit or a stop.
                                          type: boolean
                                        initialWait:
                                          description: The wait after a URI's first download.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        minWait:
                                          description: The shortest wait. Wins over maxWait.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        maxWait:
                                          description: The longest wait.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                        unchangedFactor:
                                          description: The wait is multiplied by this when the content has not changed.
                                          type: number
                                          minimum: 1
                                          maximum: 1000
                                        changedFactor:
                                          description: It is divided by this when the content has.
                                          type: number
                                          minimum: 1
                                          maximum: 1000
                                        defaultWait:
                                          description: The wait when that cannot be told, as after a failure.
                                          x-kubernetes-int-or-string: true
                                          minimum: 0
                                          maximum: 0
                                          maxLength: 32
                                          pattern: ^(0|([0-9]+([.][0-9]+)?(ms|s|m|h))+)$
                                    output:
                                      description: What is written.
                                      type: object
                                      properties:
                                        formats:
                                          description: "ARC and WARC: archive files. Mirror: a folder tree of the decoded files. With a browser the default is
                                            WARC."
                                          minItems: 1
                                          maxItems: 8
                                          type: array
                                          items:
                                            type: string
                                            enum:
                                              - ARC
                                              - WARC
                                              - Mirror
                                        rules:
                                          description: If the last rule that holds rejects, a download is logged and read for links, but not written.
                                          maxItems: 100
                                          type: array
                                          items:
                                            type: object
                                            properties:
                                              always:
                                                description: As in the job's rules.
                                                type: boolean
                                                enum:
                                                  - true
                                              uriMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              viaMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              hopPathMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              underPrefixes:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onHosts:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              onDomains:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  seeds:
                                                    description: As in the job's rules.
                                                    type: boolean
                                                  list:
                                                    description: As in the job's rules.
                                                    maxItems: 10000
                                                    type: array
                                                    items:
                                                      type: string
                                                      maxLength: 4096
                                                  listsFrom:
                                                    description: As in the job's rules.
                                                    maxItems: 64
                                                    type: array
                                                    items:
                                                      type: object
                                                      properties:
                                                        configMapKeyRef:
                                                          description: As in the job's rules.
                                                          type: object
                                                          properties:
                                                            name:
                                                              type: string
                                                              maxLength: 253
                                                              pattern: ^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$
                                                              description: As in the job's rules.
                                                            key:
                                                              type: string
                                                              minLength: 1
                                                              maxLength: 253
                                                              description: As in the job's rules.
                                                          required:
                                                            - name
                                                            - key
                                                        file:
                                                          description: As in the job's rules.
                                                          type: string
                                                          minLength: 1
                                                          maxLength: 4096
                                                  via:
                                                    description: As in the job's rules.
                                                    type: boolean
                                              fileTypes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 5
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - Image
                                                    - Audio
                                                    - Video
                                                    - Document
                                                    - Archive
                                              schemes:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 4
                                                type: array
                                                items:
                                                  type: string
                                                  enum:
                                                    - http
                                                    - https
                                                    - ftp
                                                    - dns
                                              ports:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 100
                                                type: array
                                                items:
                                                  type: integer
                                                  minimum: 1
                                                  maximum: 65535
                                              hopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              linkHopsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              transcludedWithin:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathDepthOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 0
                                              pathRepeatsOver:
                                                description: As in the job's rules.
                                                type: integer
                                                minimum: 1
                                              prerequisite:
                                                description: As in the job's rules.
                                                type: boolean
                                              seed:
                                                description: As in the job's rules.
                                                type: boolean
                                              timeOfDay:
                                                description: As in the job's rules.
                                                type: object
                                                properties:
                                                  from:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                  to:
                                                    type: string
                                                    maxLength: 5
                                                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                                                    description: As in the job's rules.
                                                required:
                                                  - from
                                                  - to
                                              plugin:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 63
                                                pattern: ^[a-z][a-z0-9-]*$
                                              contentTypeMatches:
                                                description: As in the job's rules.
                                                type: string
                                                maxLength: 4096
                                              statuses:
                                                description: As in the job's rules.
                                                minItems: 1
                                                maxItems: 100
                                                type: array
                                                items:
                                                  type: integer
                                                  minimum: 1
                                                  maximum: 999
                                              not:
                                                description: As in the job's rules.
                                                type: boolean
                                              decision:
                                                type: string
                                                enum:
                                                  - Accept
                                                  - Reject
                                                description: What happens when the conditions hold.
                                            required:
                                              - decision
                                  description: What differs then. Rules are added after the inherited ones.
                              required:
                                - when
                                - settings
                        required:
                          - domain
              x-kubernetes-validations:
                - rule: "(has(oldSelf.state) ? oldSelf.state : '') != 'Stopped' || (has(self.state) ? self.state : '') ==
                    (has(oldSelf.state) ? oldSelf.state : '') || (has(self.restore) && !((has(self.restore) &&
                    has(self.restore.job) ? self.restore.job : '') == (has(oldSelf.restore) && has(oldSelf.restore.job)
                    ? oldSelf.restore.job : '') && (has(self.restore) && has(self.restore.checkpoint) ?
                    self.restore.checkpoint : '') == (has(oldSelf.restore) && has(oldSelf.restore.checkpoint) ?
                    oldSelf.restore.checkpoint : '') && (has(self.restore) && has(self.restore.request) ?
                    self.restore.request : '') == (has(oldSelf.restore) && has(oldSelf.restore.request) ?
                    oldSelf.restore.request : '')))"
                  message: a stopped job cannot be started again, except by a restore
                  fieldPath: .state
                - rule: "!quantity(has(self.storage) && has(self.storage.size) ? string(self.storage.size) :
                    '20Gi').isLessThan(quantity(has(oldSelf.storage) && has(oldSelf.storage.size) ?
                    string(oldSelf.storage.size) : '20Gi'))"
                  message: cannot shrink
                  fieldPath: .storage.size
                - rule: "(has(self.storage) && has(self.storage.className) ? self.storage.className : '') == (has(oldSelf.storage) &&
                    has(oldSelf.storage.className) ? oldSelf.storage.className : '')"
                  message: cannot be changed
                  fieldPath: .storage.className
                - rule: "(has(self.storage) && has(self.storage.claims) ? self.storage.claims : []) == (has(oldSelf.storage) &&
                    has(oldSelf.storage.claims) ? oldSelf.storage.claims : [])"
                  message: cannot be changed
                  fieldPath: .storage.claims
                - rule: "(has(self.dedupAgainst) ? self.dedupAgainst : '') == (has(oldSelf.dedupAgainst) ? oldSelf.dedupAgainst : '')"
                  message: cannot be changed
                  fieldPath: .dedupAgainst
                - rule: "(has(self.nats) && has(self.nats.url) ? self.nats.url : '') == (has(oldSelf.nats) && has(oldSelf.nats.url) ?
                    oldSelf.nats.url : '')"
                  message: cannot be changed
                  fieldPath: .nats.url
                - rule: "(has(self.nats) && has(self.nats.secretName) ? self.nats.secretName : '') == (has(oldSelf.nats) &&
                    has(oldSelf.nats.secretName) ? oldSelf.nats.secretName : '')"
                  message: cannot be changed
                  fieldPath: .nats.secretName
                - rule: "(has(self.image) ? self.image : '') == (has(oldSelf.image) ? oldSelf.image : '')"
                  message: cannot be changed
                  fieldPath: .image
                - rule: "(has(self.partitionBy) ? self.partitionBy : 'Host') == (has(oldSelf.partitionBy) ? oldSelf.partitionBy : 'Host')"
                  message: cannot be changed
                  fieldPath: .partitionBy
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
                identity:
                  description: "The UID that the job's volumes are named after: its own, or its backup's."
                  type: string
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
                      description: URIs ruled out by robots.txt, the address guard, a quota, an edit, a plugin, a trap or failing guesses.
                    bytes:
                      type: integer
                      description: Bytes downloaded, headers included.
                    scheduled:
                      type: integer
                      description: URIs that wait for their next visit.
                    duplicates:
                      type: integer
                      description: Downloads written as revisits, since their digest was known.
                    duplicateBytes:
                      type: integer
                      description: The size of their bodies, which were not stored.
                    notModified:
                      type: integer
                      description: Requests that were answered with 304.
                    notModifiedBytes:
                      type: integer
                      description: The size of their bodies, which were neither downloaded nor stored.
                    inTransit:
                      type: integer
                      description: Links on their way between pods. They count as discovered on arrival, if they are new.
                    rendered:
                      description: Pages and routes that a browser has rendered. Those that wait count as queued.
                      type: integer
                    size:
                      type: string
                      description: The bytes downloaded, for people.
                    saved:
                      type: string
                      description: duplicateBytes and notModifiedBytes together, for people.
                    documentsPerSecond:
                      type: number
                      description: Downloads a second, over the last 20 seconds.
                    bytesPerSecond:
                      type: number
                      description: Bytes a second, over the last 20 seconds.
                    rate:
                      type: string
                      description: Downloads a second, for people.
                    timeLeft:
                      description: An estimate for what is queued now, without parked hosts. New links add to it. Unset if unknown.
                      type: object
                      properties:
                        seconds:
                          type: integer
                          description: At the present pace.
                        text:
                          type: string
                          description: The same, for people.
                        until:
                          type: string
                          enum:
                            - QueuesEmpty
                            - Limit
                          description: What happens then.
                      required:
                        - seconds
                        - text
                        - until
                  required:
                    - discovered
                    - queued
                    - downloaded
                    - failed
                    - disregarded
                    - bytes
                    - scheduled
                    - duplicates
                    - duplicateBytes
                    - notModified
                    - notModifiedBytes
                    - inTransit
                    - size
                    - saved
                    - documentsPerSecond
                    - bytesPerSecond
                    - rate
                parked:
                  description: Hosts that are down or block the crawler. They keep their queues until retry.giveUpAfter.
                  type: object
                  properties:
                    count:
                      type: integer
                      description: How many there are.
                    hosts:
                      type: array
                      items:
                        type: object
                        properties:
                          host:
                            type: string
                            description: The host's name.
                          queued:
                            type: integer
                            description: The URIs that wait for it.
                          cause:
                            type: string
                            description: How it last failed.
                          since:
                            type: string
                            format: date-time
                            description: When it was parked.
                          nextProbe:
                            type: string
                            format: date-time
                            description: When it is tried next.
                          giveUpAt:
                            type: string
                            format: date-time
                            description: When its URIs fail, if the job runs on and the host does not recover.
                        required:
                          - host
                          - queued
                          - cause
                          - since
                          - nextProbe
                          - giveUpAt
                      description: A few of them, the longest queues first.
                  required:
                    - count
                    - hosts
                traps:
                  description: The first few traps that have been cut. alerts.log has them all.
                  type: array
                  items:
                    type: object
                    properties:
                      kind:
                        type: string
                        enum:
                          - catchAll
                          - growingQueries
                          - similarPages
                        description: Its switch in settings.traps.
                      host:
                        type: string
                        description: The host that has it.
                      cut:
                        type: integer
                        description: How many of that host's links have been cut for it.
                      example:
                        type: string
                        description: The first of them.
                      rule:
                        type: object
                        properties:
                          decision:
                            type: string
                            enum:
                              - Reject
                            description: What happens to a URI that matches.
                          uriMatches:
                            type: string
                            description: A regular expression for the example and its like.
                        required:
                          - decision
                          - uriMatches
                        description: A scope rule that would keep later crawls out of it.
                    required:
                      - kind
                      - host
                      - cut
                      - example
                      - rule
                uploads:
                  description: How far the uploads are. Retired pods count only at the end.
                  type: object
                  properties:
                    location:
                      type: string
                      description: Where the files go.
                    pending:
                      type: integer
                      description: Closed files that are not confirmed there yet.
                    files:
                      type: integer
                      description: Files that are.
                    bytes:
                      type: integer
                      description: Their size.
                  required:
                    - location
                    - pending
                    - files
                    - bytes
                lists:
                  description: What has become of the rows of spec.seeds and of each list of seeds or places.
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        description: The field, ConfigMap key, file or URL.
                      read:
                        type: integer
                        description: "Its rows: taken + skipped. A row has several lines if one of its cells has."
                      taken:
                        type: integer
                        description: Rows that gave an entry.
                      entries:
                        type: integer
                        description: The seeds or places in those rows, repeats included.
                      skipped:
                        type: integer
                        description: "Rows that gave none: invalid + headings + comments + blank."
                      invalid:
                        type: integer
                        description: Rows with no URL that can be taken. They cause warnings.
                      headings:
                        type: integer
                        description: Titles and the header.
                      comments:
                        type: integer
                        description: "Rows that begin with #."
                      blank:
                        type: integer
                        description: Empty rows.
                      firstSkipped:
                        type: array
                        items:
                          type: string
                        description: The first few skipped rows, each with its line and the cause.
                      notes:
                        type: array
                        items:
                          type: string
                        description: What was assumed or left out in rows that were taken, such as other columns' URLs.
                    required:
                      - name
                      - read
                      - taken
                      - entries
                      - skipped
                      - invalid
                      - headings
                      - comments
                      - blank
                      - firstSkipped
                      - notes
                warnings:
                  description: Skipped lines, seeds that were not archived, traps, failed logins, runaway patterns, plugins and claims.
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
                stopHeld:
                  description: Set while pods that do not obey keep the job from stopping.
                  type: object
                  properties:
                    since:
                      type: string
                      format: date-time
                      description: Since when.
                    inTroubleSince:
                      description: Since when one has been in trouble.
                      type: string
                      format: date-time
                  required:
                    - since
                stateReaders:
                  description: The addresses of the pods that are restoring from this job. No one else is given its state.
                  type: array
                  items:
                    type: string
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
                    revisedAt:
                      type: integer
                      description: When that revision was ordered, in seconds since 1970. It only rises.
                    defaults:
                      description: The version of the defaults that the job began with. Unset is 1.
                      type: integer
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
                        historyOnly:
                          description: Only what that job has archived is taken over, for deduplication.
                          type: boolean
                        keepBefore:
                          type: integer
                          description: Files written since the checkpoint of this number are set aside.
                      required:
                        - id
                        - keepBefore
                    gather:
                      description: "With Stop: retired pods take part too, to upload what they hold."
                      type: boolean
                    absent:
                      description: "With Stop: the pods that could not be reached, and were not waited for any longer."
                      type: array
                      items:
                        type: integer
                    outOfStep:
                      description: The volumes hold states of different moments, as after a backup of a running job. A restore mends it.
                      type: boolean
                    patch:
                      description: The latest patch.
                      type: object
                      properties:
                        id:
                          type: string
                          description: The spec.patch that was granted.
                        after:
                          description: How the crawl had ended. Only the patch's URIs are fetched then.
                          type: string
                          enum:
                            - Exhausted
                            - DocumentLimit
                            - ByteLimit
                            - TimeLimit
                            - StoppedByUser
                            - Abandoned
                        whileStopped:
                          description: spec.state was Stopped already.
                          type: boolean
                        done:
                          description: It is over.
                          type: boolean
                      required:
                        - id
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
                    - revisedAt
                    - shards
                    - generation
                    - volumes
                conditions:
                  description: "Ready: the job is doing what its spec says. Reconciling: not yet. Stalled: it needs an edit. Degraded: it
                    is held up by the network."
                  type: array
                  items:
                    type: object
                    properties:
                      type:
                        type: string
                        description: Ready, Reconciling, Stalled, Degraded or Complete.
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
