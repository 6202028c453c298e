/** The questions that a `Project` answers. */
export type Question = 'has' | 'folder' | 'named' | 'under' | 'marked' | 'content';

/** What a result was computed from. */
export class Dependencies {
  /** For each question, what it was asked about. */
  readonly asked = new Map<Question, Set<string>>();
  /** The dependencies of the memos that it used. */
  readonly shared = new Set<Dependencies>();

  add(question: Question, about: string): void {
    const known = this.asked.get(question);
    if (known) known.add(about);
    else this.asked.set(question, new Set([about]));
  }
}
