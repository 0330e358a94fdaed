apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata: { name: city, namespace: flux-system }
spec:
  interval: 10m
  sourceRef: { kind: GitRepository, name: crawls }
  path: ./collections/city
  prune: true
  # Flux reads the jobs' conditions with no further set-up.
  wait: true
