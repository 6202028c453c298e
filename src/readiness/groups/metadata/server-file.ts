import { extensionOf } from '../../../model/paths.js';
import { hasFile, readDocument, type Checkout } from '../../checkout/checkout.js';
import { Document } from '../../checkout/document.js';
import { Package } from '../../checkout/package.js';
import { shared } from '../../shared-work.js';

function isMcp({ fields, fault }: Document, text: string, pkg: Package): boolean {
  if (pkg.field('mcpName') !== undefined) return true;
  if (fault) return /modelcontextprotocol|"(?:packages|remotes)"/.test(text);
  return (
    /modelcontextprotocol|\bmcp\b/.test(String(fields.$schema)) ||
    'packages' in fields ||
    'remotes' in fields
  );
}

/** The package's server.json files that describe an MCP server, broken ones too. */
export const serverFilesOf = shared(
  async (pkg: Package, checkout: Checkout): Promise<Document[]> => {
    const paths = checkout.config.release.metadata.sync_targets
      .map((name) => pkg.path(name))
      .filter((path) => extensionOf(path) === 'json' && hasFile(checkout, path));
    const documents = await Promise.all(paths.map((path) => readDocument(checkout, path)));
    return documents.filter((document) =>
      isMcp(document, checkout.disk.text(document.path) ?? '', pkg),
    );
  },
);
