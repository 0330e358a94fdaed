apiVersion: v2
name: trawl
description: An archival web crawler, run as a Kubernetes operator
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.29.0-0"
