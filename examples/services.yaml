defaults: &defaults
  replicas: 2
  version: 1.10
services:
  web:
    <<: *defaults
    replicas: 4
  db: *defaults
