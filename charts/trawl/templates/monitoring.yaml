{{- /* With --reuse-values, an upgrade from a chart without these has none. */}}
{{- $monitoring := .Values.monitoring | default dict }}
{{- $name := .Release.Name | trunc 50 | trimSuffix "-" }}
{{- $labels := merge (dict) ($monitoring.labels | default dict) (include "trawl.labels" . | fromYaml) }}
{{- if $monitoring.podMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace }}
  labels: {{- toYaml $labels | nindent 4 }}
spec:
  namespaceSelector: { any: true }
  selector:
    matchLabels: { app.kubernetes.io/name: trawl }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [operator, crawler] }
  podMetricsEndpoints:
    - port: http
      path: /metrics
      relabelings:
        # The labels by which the operator's metrics name a job.
        - { action: replace, sourceLabels: [__meta_kubernetes_pod_label_trawl_dev_job], targetLabel: crawljob }
        - action: replace
          sourceLabels: [__meta_kubernetes_pod_label_trawl_dev_job, __meta_kubernetes_namespace]
          regex: .+;(.+)
          targetLabel: crawl_namespace
{{- end }}
{{- if $monitoring.alertRules }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace }}
  labels: {{- toYaml $labels | nindent 4 }}
spec: {{- .Files.Get "monitoring/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if $monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-dashboard
  namespace: {{ .Release.Namespace }}
  labels: {{- toYaml (merge (dict "grafana_dashboard" "1") $labels) | nindent 4 }}
data:
  trawl.json: {{ .Files.Get "monitoring/dashboard.json" | quote }}
{{- end }}
