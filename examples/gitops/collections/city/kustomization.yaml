# One collection: point Flux or Argo CD at this folder.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: city
resources: [../../profiles, job.yaml]
configMapGenerator:
  - name: city-seeds
    files: [seeds.csv]
    # Kustomize does not know that jobs refer to it. The operator sees its edits by itself.
    options: { disableNameSuffixHash: true }
