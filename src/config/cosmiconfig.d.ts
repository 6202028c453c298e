// cosmiconfig ships its Explorer without types. See search.ts for why it is used directly.
import type { Options, PublicExplorer } from 'cosmiconfig';

declare module 'cosmiconfig/dist/Explorer.js' {
  export const Explorer: new (options: Partial<Options>) => PublicExplorer;
}
