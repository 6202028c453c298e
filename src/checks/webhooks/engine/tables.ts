/** Table entries that give one value several names, which are separated by spaces. */
export function named<T>(names: string, value: T): Record<string, T> {
  return Object.fromEntries(names.split(' ').map((name) => [name, value]));
}

/** The same, for names of one package. */
export function namedIn<T>(module: string, names: string, value: T): Record<string, T> {
  return named(names.replace(/\S+/g, `${module}:$&`), value);
}
