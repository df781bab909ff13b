# yaml-language-server: $schema=rules.schema.json
version: 2
checks:
  - name: documents
    files: ["*.json", "bench/*.json", "examples/*.json", "src/**/*.json", "test/fixtures/*/*.json"]
    whole: true
    rules:
      - no-duplicate-keys: true

  - name: records
    files: ["examples/*.ndjson", "test/fixtures/**/*.ndjson"]
    rules:
      - where: .:object
      - no-duplicate-keys: true

  - name: rules files
    files: [jsontool.yaml, examples/jsontool.yaml, examples/rules.yaml, "test/fixtures/{rules,baseline}-*/*.yaml"]
    whole: true
    rules:
      - schema: rules.schema.json

  - name: package
    files: [package.json]
    rules:
      - name: everything is bundled, so nothing is needed at run time
        where: dependencies:missing
      - name: the schema of the rules file is shipped
        expr: includes(files, "rules.schema.json")

  - name: lock file
    files: [package-lock.json]
    at: packages
    rules:
      - name: each package has a checksum
        when: "%key~^node_modules/"
        where: integrity~^sha512-
