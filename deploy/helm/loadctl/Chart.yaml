apiVersion: v2
name: loadctl
description: A load cluster for log pipelines, with an agent on every node.
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: ">=1.27.0-0"
