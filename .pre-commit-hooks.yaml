- id: rfa-check
  name: validate reflectarray specs
  description: Reports every mistake in the changed specs, without solving them. Other TOML and JSON files are skipped.
  entry: rfa check --quick --only-specs --quiet
  language: python
  files: \.(toml|json)$
  require_serial: true
