# One image serves the operator and the crawlers. Build it from the Dockerfile and push it to your registry.
image:
  repository: ""
  # The chart's appVersion if empty.
  tag: ""
  pullPolicy: IfNotPresent

# The namespaces whose jobs the operator runs, and the only ones in which it has rights. Empty is all.
watchNamespaces: []

# Whether the cluster gives each pod its user and fsGroup, and refuses others. `auto` is true on OpenShift.
# Where it is false, pods run as 65532.
platformAssignsIds: auto

crds:
  # Turn off to manage the CRDs yourself. They are kept when the release is removed.
  install: true

operator:
  # One leads and the others stand by. Crawls go on while none is running.
  replicas: 1
  resources:
    requests: { cpu: 50m, memory: 128Mi }
    limits: { memory: 512Mi }
  podLabels: {}
  podAnnotations: {}
  # As in a Pod.
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ""
  imagePullSecrets: []
  # Makes a PodDisruptionBudget, as in 1 or "50%".
  maxUnavailable: ""

queue:
  # The most jobs that run at once, paused ones included; 0 is no limit. The rest wait as Pending, oldest first.
  maxRunningJobs: 0
  # Starts no new job. Those that have started go on.
  holdNewJobs: false

crawler:
  # Another image for crawler pods, with its tag. The operator's own if empty.
  image: ""
  # The non-public networks that jobs may list in fetch.allowNetworks, as CIDRs. Their resolvers, lists and object
  # stores may be in these without being listed.
  allowNetworks: []
  # Networks that no job reaches, as CIDRs, whatever allowNetworks says. List your cluster's own if they are public.
  denyNetworks: []
  # The most pods that one job may have.
  maxReplicas: 100
  # The images that jobs may name in spec.image. A final * stands for anything, as in registry.example/crawl/*.
  allowImages: []
  # Lets jobs load plugins from ConfigMaps. Like an image of their own, that lets their authors run any code in a pod.
  allowConfigMapPlugins: false
  # For the service account of every job, such as eks.amazonaws.com/role-arn to upload with the pod's own identity.
  serviceAccountAnnotations: {}
  # For each crawler pod. It parses and compresses on as many cores as it is allowed.
  resources:
    requests: { cpu: 500m, memory: 768Mi }
    limits: { memory: 2Gi }
  # For every job's crawlers and NATS server. They are laid over those that keep the pods out of service meshes.
  podLabels: {}
  podAnnotations: {}
  # As in a Pod, for every job's crawlers and NATS server. The pull secrets must be in the job's namespace.
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ""
  imagePullSecrets: []
  # The fields of spec.pod that jobs may set. The others are tolerations, affinity, priorityClassName, podLabels and
  # podAnnotations.
  allowPodFields: [resources, nodeSelector, imagePullSecrets]
  # Gives each job a PodDisruptionBudget, as in 1 or "25%".
  maxUnavailable: ""

# The pods that render pages, for jobs with settings.browser.render. They are labelled and placed as crawlers are.
browser:
  # Build it from Dockerfile.browser. Without it, such a job stalls.
  image:
    repository: ""
    # The main image's if empty.
    tag: ""
    pullPolicy: IfNotPresent
  # The most that one job may have of settings.browser.pods, and of settings.browser.tabs in each.
  maxPods: 10
  maxTabs: 8
  # For each pod. A page is ended when one of its processes passes 1Gi, so allow about that for each tab.
  resources:
    requests: { cpu: 500m, memory: 1Gi }
    limits: { memory: 4Gi }
  # Chromium has no sandbox of its own in a pod. Name a RuntimeClass that gives it one, such as gVisor's or Kata's.
  runtimeClassName: ""
  # Added to those under crawler.
  nodeSelector: {}
  tolerations: []

userRoles:
  # Lets the viewer and editor roles port-forward, which the trawl command needs where the API server's proxy is blocked.
  # That right reaches every port of every pod in the namespaces where the role is bound.
  portForward: false

# For each job's pods. Its NATS server and its browsers take connections from its crawlers only, and open none.
# Crawlers take them on their HTTP port only.
networkPolicy:
  enabled: true
  # Peers. If any is listed, only they, the operator and crawlers reach that port. List Prometheus, and wherever your
  # API server's proxy connects from, which the trawl command goes through.
  httpFrom: []
  # Egress rules. If any is listed, crawlers reach only that, DNS and the jobs' pods. List the API server too, by
  # its endpoint's address and port.
  egress: []

# The server that a job of several pods gets, unless its spec names an existing one.
nats:
  image:
    repository: nats
    tag: 2.15.3-scratch
    pullPolicy: IfNotPresent
  resources:
    requests: { cpu: 10m, memory: 32Mi }
    limits: { memory: 512Mi }

monitoring:
  # A PodMonitor for the operator and every crawler pod, and a PrometheusRule. Both need the Prometheus Operator.
  podMonitor: false
  alertRules: false
  # A ConfigMap that Grafana's sidecar picks up.
  dashboard: false
  # For all three, such as the release label that your Prometheus selects by.
  labels: {}
