rules:
  - unique: id
  - schema: user.schema.json
  - name: admins are adults
    when: role=admin
    where: age>=18
  - where: email:string
    severity: warn
