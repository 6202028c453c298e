// The notices that must travel with other people's code in dist/.
import fs from 'node:fs';
import path from 'node:path';

/** The package that carries the compiled grammars holds only its own notice. All are MIT. */
const GRAMMARS = {
  'tree-sitter-python': ['Copyright (c) 2016 Max Brunsfeld'],
  'tree-sitter-php': [
    'Copyright (c) 2017 Josh Vera, GitHub',
    'Copyright (c) 2019 Max Brunsfeld, Amaan Qureshi, Christian Frøystad, Caleb White',
  ],
};

/** A project that lies in a node_modules folder itself must not count as one of its packages. */
function packageFolderOf(file) {
  const relative = path.relative('.', file).replaceAll('\\', '/');
  return /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+/.exec(relative)?.[0];
}

function mitLicence(holders) {
  const own = fs.readFileSync('LICENSE', 'utf8');
  return `${holders.join('\n')}\n\n${own.slice(own.indexOf('Permission is hereby granted')).trim()}`;
}

function noticeOf(folder) {
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8').trim();
  const { name, version, license, author } = JSON.parse(read('package.json'));
  const title = `${name} ${version} (${license})`;
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length > 0) return { title, text: files.map(read).join('\n\n') };
  if (license !== 'MIT') throw new Error(`${title} is bundled, and has no licence text to ship.`);
  return {
    title,
    text: mitLicence([`Copyright (c) ${author?.name ?? author ?? `the authors of ${name}`}`]),
  };
}

/** The licence of every package that one of these files belongs to, and of the grammars. */
export function licenceNotices(files) {
  const folders = new Set(files.map(packageFolderOf).filter(Boolean));
  const grammars = Object.entries(GRAMMARS).map(([name, holders]) => ({
    title: `${name} (MIT)`,
    text: mitLicence(holders),
  }));
  const sections = [...[...folders].map(noticeOf), ...grammars].map(
    ({ title, text }) => `${title}\n${'='.repeat(title.length)}\n\n${text}\n`,
  );
  return ['gatepost includes the following software.\n', ...new Set(sections.sort())].join('\n');
}
