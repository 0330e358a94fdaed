{{- define "trawl.operator" -}}
{{ .Release.Name | trunc 50 | trimSuffix "-" }}-operator
{{- end }}

{{- define "trawl.image" -}}
{{ required "set image.repository to where you pushed Trawl's image" .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}

{{- /* As JSON. With --reuse-values, an upgrade from a chart without these values has only those that are set. */}}
{{- define "trawl.browser" -}}
{{- $values := .Values.browser | default dict }}
{{- $image := $values.image | default dict }}
{{- $browser := omit $values "image" }}
{{- if $image.repository }}
{{- $_ := set $browser "image" (printf "%s:%s" $image.repository ($image.tag | default .Values.image.tag | default .Chart.AppVersion)) }}
{{- $_ := set $browser "imagePullPolicy" ($image.pullPolicy | default .Values.image.pullPolicy) }}
{{- end }}
{{- toJson $browser }}
{{- end }}

{{- define "trawl.selector" -}}
app.kubernetes.io/name: trawl
app.kubernetes.io/component: operator
app.kubernetes.io/instance: {{ .Release.Name }}
{{- end }}

{{- define "trawl.labels" -}}
{{ include "trawl.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- /* "true" or nothing. */}}
{{- define "trawl.platformAssignsIds" -}}
{{- if kindIs "bool" .Values.platformAssignsIds }}
{{- ternary "true" "" .Values.platformAssignsIds }}
{{- else }}
{{- ternary "true" "" (.Capabilities.APIVersions.Has "security.openshift.io/v1") }}
{{- end }}
{{- end }}
