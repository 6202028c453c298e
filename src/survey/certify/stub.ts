export type StubKind = 'pass' | 'todo' | 'not_implemented';

export interface Stub {
  line: number;
  qualname: string;
  kind: StubKind;
}

export interface FileStubs {
  stubs: Stub[];
  /** `Base.method` for each method of a subclass. What a subclass fills in is abstract, not a stub. */
  overrides: string[];
}

export const TODO = /\b(?:todo|fixme)\b/i;
export const NOT_IMPLEMENTED = /not[ _-]?(?:yet[ _-]?)?implemented|unimplemented|\bTODO\b/i;
