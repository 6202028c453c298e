import { joinPaths } from '../../model/paths.js';
import { manifestIn } from '../../survey/packages.js';
import { dependencyRange } from '../../syntax/packages/manifest.js';
import type { Project } from '../../syntax/project.js';

interface Framework {
  name: string;
  /** Dependencies or files of the package that show that it is in use. None means always. */
  signs: string[];
  /** What it finds by path, relative to the package or to its `src`. */
  finds: RegExp;
}

const FRAMEWORKS: Framework[] = [
  {
    name: 'Next.js',
    signs: ['next', 'next.config.js', 'next.config.mjs', 'next.config.ts'],
    finds: /^(?:app|pages)\/|^(?:middleware|proxy|instrumentation[\w-]*|mdx-components)\./,
  },
  {
    name: 'Nuxt',
    signs: ['nuxt', 'nuxt.config.js', 'nuxt.config.ts'],
    finds:
      /^(?:app|components|composables|layers|layouts|middleware|modules|pages|plugins|server|shared|stores?|utils)\/|^(?:app|error)\.vue$/,
  },
  {
    name: 'SvelteKit',
    signs: ['@sveltejs/kit', 'src/app.html'],
    finds: /^(?:routes|lib|params)\/|^(?:hooks|service-worker|instrumentation)[./]/,
  },
  {
    name: 'Astro',
    signs: ['astro', 'astro.config.mjs', 'astro.config.ts'],
    finds: /^(?:pages|content|actions)\/|^middleware[./]/,
  },
  {
    name: 'the router',
    signs: [
      '@remix-run/react',
      '@react-router/dev',
      '@tanstack/router-plugin',
      '@tanstack/react-start',
      '@solidjs/start',
      '@builder.io/qwik-city',
    ],
    finds: /^(?:app\/)?(?:routes[./]|root\.|router\.|routeTree\.|entry[.-])/,
  },
  { name: 'Gatsby', signs: ['gatsby'], finds: /^(?:pages|api)\/|^html\./ },
  { name: 'Docusaurus', signs: ['@docusaurus/core'], finds: /^(?:pages|theme)\/|^sidebars\./ },
  { name: 'React Native', signs: ['react-native', 'expo'], finds: /^app\/|^(?:App|index)\./ },
  { name: 'Create React App', signs: ['react-scripts'], finds: /^(?:index|setupProxy)\./ },
  { name: 'the bundler', signs: ['@vue/cli-service', 'webpack-cli'], finds: /^(?:main|index)\./ },
  { name: 'Nest', signs: ['@nestjs/cli', 'nest-cli.json'], finds: /^main\./ },
  { name: 'Ember', signs: ['ember-cli'], finds: /^(?:app|addon|config)\// },
  { name: 'oclif', signs: ['@oclif/core'], finds: /^(?:commands|hooks)\// },
  { name: 'node-config', signs: ['config'], finds: /^config\// },
  { name: 'Vercel', signs: ['vercel.json', 'vercel', '@vercel/node'], finds: /^api\// },
  {
    name: 'Cloudflare Pages',
    signs: ['wrangler', 'wrangler.toml', 'wrangler.json', 'wrangler.jsonc'],
    finds: /^functions\/|^_worker\./,
  },
  {
    name: 'Django',
    signs: ['manage.py'],
    finds:
      /(?:^|\/)(?:models|admin|apps|urls|settings|tasks|signals|[aw]sgi|management|templatetags)(?:\.py$|\/)/,
  },
  { name: 'Flask', signs: [], finds: /^(?:app|wsgi)\.py$/ },
  { name: 'the host', signs: [], finds: /^(?:netlify|supabase)\/|(?:^|\/)(?:public|static)\// },
  { name: 'the migration tool', signs: [], finds: /(?:^|\/)(?:migrations|seed(?:er)?s|alembic)\// },
];

/** The framework that finds this file by its path, if any. `root` is the folder of its package. */
export async function frameworkOf(
  project: Project,
  root: string,
  pathInPackage: string,
): Promise<string | undefined> {
  const manifest = await manifestIn(project, root);
  const isShown = (sign: string): boolean =>
    dependencyRange(manifest, sign) !== undefined || project.has(joinPaths(root, sign));
  const path = pathInPackage.replace(/^src\//, '');
  const inUse = FRAMEWORKS.filter(({ signs }) => signs.length === 0 || signs.some(isShown));
  return inUse.find(({ finds }) => finds.test(path))?.name;
}
