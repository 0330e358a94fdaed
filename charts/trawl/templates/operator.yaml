{{- $crawler := merge (dict "image" (.Values.crawler.image | default (include "trawl.image" .)) "imagePullPolicy" .Values.image.pullPolicy) .Values.crawler }}
{{- $natsImage := printf "%s:%s" .Values.nats.image.repository .Values.nats.image.tag }}
{{- $nats := dict "image" $natsImage "imagePullPolicy" .Values.nats.image.pullPolicy "resources" .Values.nats.resources }}
{{- $config := dict "namespace" .Release.Namespace "lease" (include "trawl.operator" .) "crawler" $crawler "nats" $nats "queue" .Values.queue }}
{{- $_ := merge $config (pick .Values "watchNamespaces" "networkPolicy") (dict "selector" (include "trawl.selector" . | fromYaml)) }}
{{- $_ := set $config "browser" (include "trawl.browser" . | fromJson) }}
{{- $platformAssignsIds := include "trawl.platformAssignsIds" . }}
{{- $_ := set $config "platformAssignsIds" (not (empty $platformAssignsIds)) }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "trawl.operator" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "trawl.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.operator.replicas }}
  selector:
    matchLabels: {{- include "trawl.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (include "trawl.labels" . | fromYaml) (.Values.operator.podLabels | default dict) | toYaml | nindent 8 }}
      {{- with .Values.operator.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "trawl.operator" . }}
      enableServiceLinks: false
      {{- range $field, $value := pick .Values.operator "nodeSelector" "tolerations" "affinity" "priorityClassName" "imagePullSecrets" }}
      {{- if $value }}
      {{ $field }}: {{ toJson $value }}
      {{- end }}
      {{- end }}
      securityContext:
        runAsNonRoot: true
        {{- if not $platformAssignsIds }}
        runAsUser: 65532
        runAsGroup: 65532
        {{- end }}
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: operator
          image: {{ include "trawl.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          command: [node, /app/dist/operator/main.js]
          env:
            - name: TRAWL_CONFIG
              value: {{ toJson $config | quote }}
          ports:
            - { name: http, containerPort: 8080 }
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 20
            timeoutSeconds: 10
            failureThreshold: 6
          resources: {{- toYaml .Values.operator.resources | nindent 12 }}
          terminationMessagePolicy: FallbackToLogsOnError
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
{{- if and (hasKey .Values.operator "maxUnavailable") (ne (toString .Values.operator.maxUnavailable) "") }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "trawl.operator" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "trawl.labels" . | nindent 4 }}
spec:
  maxUnavailable: {{ toJson .Values.operator.maxUnavailable }}
  selector:
    matchLabels: {{- include "trawl.selector" . | nindent 6 }}
{{- end }}
