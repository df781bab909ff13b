version: 2
checks:
  - name: documents
    files: ["*.json"]
    whole: true
    rules:
      - no-duplicate-keys: true
  - name: users
    files: [users.json]
    label: name
    rules:
      - schema: user.schema.json
      - unique: id
      - expr: age >= 18 or role != "admin"
  - name: orders
    files: [orders.ndjson]
    label: id
    baseline: known.json
    rules:
      - where: total>=0
      - in: user=users.json:id
