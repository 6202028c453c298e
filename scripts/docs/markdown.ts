export const code = (text: string): string => `\`${text}\``;

/** Outside code spans, these would start emphasis or a tag. */
const escapeProse = (text: string): string =>
  text.replace(/`[^`]*`|[*<]/g, (found) => (found.length > 1 ? found : `\\${found}`));

export function table(headings: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => escapeProse(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [headings, headings.map(() => '---'), ...rows].map(line).join('\n');
}

/** Replaces what stands between `<!-- generated: NAME -->` and `<!-- end -->`. */
export function fillIn(page: string, parts: Record<string, string>): string {
  return page.replace(
    /(<!-- generated: ([\w-]+) -->)[^]*?(<!-- end -->)/g,
    (_, start, name, end) => {
      if (!(name in parts)) throw new Error(`Nothing generates "${name}".`);
      return `${start}\n\n${parts[name]}\n\n${end}`;
    },
  );
}
