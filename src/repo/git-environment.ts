/** Variables that would change how git reads our paths, or what it prints. */
const DISTURBING = /^GIT_(?:\w+_PATHSPECS|DIFF_OPTS|EXTERNAL_DIFF|TRACE\w*|FLUSH)$/;

/**
 * The environment of every git process. It keeps the variables that name the repository and the
 * index (`git commit -a` commits a temporary one), and keeps git from writing or fetching.
 */
export function gitEnvironment(): Record<string, string> {
  const inherited = Object.entries(process.env).filter(
    (entry): entry is [string, string] => entry[1] !== undefined && !DISTURBING.test(entry[0]),
  );
  return {
    ...Object.fromEntries(inherited),
    GIT_OPTIONAL_LOCKS: '0',
    // A push sends the real objects, whatever refs/replace says.
    GIT_NO_REPLACE_OBJECTS: '1',
    // A partial clone fetches on demand. The second line stops a git too old for the first.
    GIT_NO_LAZY_FETCH: '1',
    GIT_ALLOW_PROTOCOL: 'none',
    LC_ALL: 'C',
  };
}
