export type SampleFiles = Record<string, string>;

function workflow(steps: string[]): string {
  const lines = ['uses: actions/checkout@v4', ...steps].map((step) => `      - ${step}\n`);
  return `name: test
on: [push, pull_request]
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
${lines.join('')}`;
}

function readme(name: string, summary: string): string {
  return `# ${name}

${summary}

| Folder under \`src/\` | Holds |
| --- | --- |
| \`a0_qk_constants\` | data and types |
| \`a1_at_functions\` | pure functions |
| \`a2_mo_composites\` | state |
| \`a3_og_features\` | features |
| \`a4_sy_orchestration\` | entry points |

A file may import from its own tier and from the tiers listed before it.
\`gatepost wire\` checks that, and \`gatepost certify\` scores the project.
`;
}

function changelog(summary: string): string {
  return `# Changelog

## 0.1.0

- ${summary}
- The source is sorted into five tiers, from constants to the entry point.
- A workflow runs the tests on every push and on every pull request.
`;
}

/** What surrounds a sample's code: its manifest, docs and CI. */
export function projectFiles(name: string, summary: string, ciSteps: string[]): SampleFiles {
  const manifest = {
    name,
    version: '0.1.0',
    description: summary,
    private: true,
    type: 'module',
    main: 'src/a4_sy_orchestration/worker.js',
    scripts: { test: 'node --test' },
  };
  return {
    'package.json': `${JSON.stringify(manifest, null, 2)}\n`,
    'README.md': readme(name, summary),
    'CHANGELOG.md': changelog(summary),
    '.github/workflows/test.yml': workflow(ciSteps),
  };
}
