# yaml-language-server: $schema=docs/config.schema.json
# The architecture in CONTRIBUTING.md, lowest tier first.
tiers:
  layers:
    - { name: model, paths: ['src/model/**', 'src/package-files.ts'] }
    - { name: syntax, paths: ['src/syntax/**'] }
    - { name: checks, paths: ['src/checks/**'] }
    - { name: repo, paths: ['src/repo/**', 'src/config/**'] }
    - name: gate
      paths:
        ['src/gate/**', 'src/readiness/**', 'src/rewrite/**', 'src/install/**', 'src/survey/**']
    - { name: report, paths: ['src/report/**'] }
    - { name: cli, paths: ['src/cli/**', 'src/index.ts'] }
  cycles: true
