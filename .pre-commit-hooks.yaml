# The old stage names are the only ones that every version since 3.0 accepts.
- id: gatepost
  name: gatepost
  description: Stop new upward imports, leaked credentials and unverified webhooks.
  entry: gatepost check
  language: node
  stages: [commit, merge-commit]
  # A commit that only deletes has no file names, and can still break an import.
  always_run: true
  require_serial: true
  # Warnings come with a pass, whose output the framework would hide.
  verbose: true

- id: gatepost-pre-push
  name: gatepost pre-push
  description: Check the pushed commits, and whether the repository is ready.
  entry: gatepost pre-push
  language: node
  stages: [push]
  always_run: true
  pass_filenames: false
  verbose: true
