import { gitBytes } from '../../repo/git-process.js';
import { shared } from '../shared-work.js';
import type { WorkTreeCheckout } from './open.js';
import { textOf, valueAt } from './values.js';

const SHORTHAND_HOSTS: Record<string, string> = {
  github: 'github.com',
  gitlab: 'gitlab.com',
  bitbucket: 'bitbucket.org',
  gist: 'gist.github.com',
};

function toUrl(address: string): string {
  const [, service = 'github', name] =
    /^(?:(github|gitlab|bitbucket|gist):|(?=\w[\w-]*\/[\w.-]+(?:#|$)))(?!\/)(.+)/.exec(address) ??
    [];
  if (name) return `https://${SHORTHAND_HOSTS[service]}/${name}`;
  // git's own short form, `user@host:path`, also turns up after `ssh://`.
  return address
    .replace(/^(?:git\+)?(?:ssh:\/\/)?([\w.-]+@[\w.-]+):(?!\d+\/)/, 'ssh://$1/')
    .replace(/^git\+/, '');
}

/** The web address of a repository, from any way to write it, with no login in it. */
export function repositoryPage(repository: unknown): string | undefined {
  const address = toUrl((textOf(repository) ?? textOf(valueAt(repository, 'url')) ?? '').trim());
  if (!/^(?:https?|ssh|git):\/\/\S+$/.test(address) || !URL.canParse(address)) return undefined;
  const { protocol, host, hostname, pathname } = new URL(address);
  const path = pathname.replace(/(?:\.git)?\/*$/, '');
  // An SSH port is not the web server's.
  const site = (protocol.startsWith('http') ? host : hostname).replace(/^www\./, '');
  return path === '' ? undefined : `https://${site}${path}`;
}

/** The page of `origin`, or else of the first remote. */
export const remotePage = shared(
  async ({ repository }: WorkTreeCheckout): Promise<string | undefined> => {
    if (!repository) return undefined;
    const lines = (await gitBytes(repository.root, ['remote', '--verbose'])).toString().split('\n');
    const address = (lines.find((line) => line.startsWith('origin\t')) ?? lines[0])?.split(/\s/)[1];
    // A remote such as `backup/repo` is a folder, and not npm's shorthand.
    return address?.includes(':') ? repositoryPage(address) : undefined;
  },
);
