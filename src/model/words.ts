/** `count(1, 'file')` is "1 file", and `count(2, 'entry', 'entries')` is "2 entries". */
export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`;
}
