{{- if .Values.crds.install }}
# Generated from crds/ by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: crawlwakeups.trawl.dev
  annotations:
    helm.sh/resource-policy: keep
spec:
  group: trawl.dev
  scope: Namespaced
  names:
    kind: CrawlWakeup
    plural: crawlwakeups
    singular: crawlwakeup
    shortNames:
      - cwake
    categories: []
  versions:
    - name: v1
      served: true
      storage: true
      additionalPrinterColumns:
        - name: Until
          type: string
          jsonPath: .spec.until
          priority: 0
      schema:
        openAPIV3Schema:
          type: object
          description: Keeps the pods of the CrawlJob of the same name up, to be read. The trawl command makes these.
          required:
            - spec
          properties:
            spec:
              description: For how long.
              type: object
              properties:
                until:
                  type: string
                  format: date-time
                  description: When the pods may go again. A time more than an hour ahead is ignored.
              required:
                - until
{{- end }}
