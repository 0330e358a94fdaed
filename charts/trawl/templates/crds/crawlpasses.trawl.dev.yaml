{{- if .Values.crds.install }}
# Generated from crds/ by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: crawlpasses.trawl.dev
  annotations:
    helm.sh/resource-policy: keep
spec:
  group: trawl.dev
  scope: Namespaced
  names:
    kind: CrawlPass
    plural: crawlpasses
    singular: crawlpass
    shortNames:
      - cpass
    categories: []
  versions:
    - name: v1
      served: true
      storage: true
      schema:
        openAPIV3Schema:
          type: object
          description: Lets its reader read from the pods of the CrawlJob of the same name. Delete it to have a new one made.
          required:
            - spec
          properties:
            spec:
              description: The credential.
              type: object
              properties:
                token:
                  type: string
                  minLength: 32
                  maxLength: 128
                  description: What the job's pods ask of whoever reads from them.
              required:
                - token
{{- end }}
