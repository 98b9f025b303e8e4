/** The properties of the objects and arrays that conversions make and read. */

/** Adds an own property, even one named `__proto__` or like a frozen one of `Object.prototype`. */
export function setOwn(record: Record<string, unknown>, key: string, value: unknown): void {
  if (key in record) {
    const attributes = { value, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(record, key, attributes);
  } else record[key] = value;
}

/** Adds a property that is not enumerable, unless it would hide one that every array has. */
export function addField(array: unknown[], name: string, value: unknown): void {
  if (name in array) return;
  Object.defineProperty(array, name, { value, writable: true, configurable: true });
}

/** An enumerable symbol key, which a `dict` could not keep. */
export function symbolKeyOf(record: object): symbol | undefined {
  const symbols = Object.getOwnPropertySymbols(record);
  if (symbols.length === 0) return undefined;
  return symbols.find((symbol) => Object.prototype.propertyIsEnumerable.call(record, symbol));
}
