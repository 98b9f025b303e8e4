/** Naming a JavaScript value in an error message. Nothing here runs the value's own code. */

/** The name of an object's class, unless that is plain `Object` or has no name. */
export function classNameOf(value: object): string | undefined {
  const prototype: object = Object.getPrototypeOf(value) ?? {};
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && owner.name && owner.name !== 'Object'
    ? owner.name
    : undefined;
}
