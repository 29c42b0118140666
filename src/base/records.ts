/** The record with each value changed. */
export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

/** A value for each of some names, or of some things that have a name. */
export function recordOf<Item extends string | { readonly name: string }, Value>(
  items: readonly Item[],
  valueOf: (item: Item, index: number) => Value,
): Record<string, Value> {
  return Object.fromEntries(
    items.map((item, index) => [typeof item === 'string' ? item : item.name, valueOf(item, index)]),
  );
}
