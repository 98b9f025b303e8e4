/** The phrases that messages, the table and the page share. */
import type { LedgerEvent } from './events.ts';

export function actText(act: { function: string; via: string | null }): string {
  const isPlain = act.via === null || act.via === act.function;
  return isPlain ? act.function : `${act.via} (${act.function})`;
}

export function objectText(object: { typeName: string; description: string }): string {
  const { typeName, description } = object;
  if (description === '') return `${typeName} object`;
  if (/^(None|True|False|NotImplemented|Ellipsis)$/.test(description)) return description;
  const isSize = /^(empty|\d+ items?|over 64 bits)$/.test(description);
  return isSize ? `${typeName} (${description})` : `${typeName} ${description}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function countText({ object, refcount }: LedgerEvent): string {
  if (object === null) return '';
  return object.immortal ? 'immortal' : String(refcount ?? '?');
}

/** Who owns the references: "you, its list, 2 others". */
export function ownersText({ object, refcount, owners }: LedgerEvent): string {
  if (object === null || refcount === 0) return '';
  const { raw, wrappers, container } = owners;
  const rest = object.immortal || refcount === null ? 0 : refcount - raw - wrappers;
  const isHeld = container !== null && rest > 0;
  const others = rest - Number(isHeld);
  return [
    raw > 0 && (raw === 1 ? 'you' : `you ×${raw}`),
    wrappers > 0 && (wrappers === 1 ? 'wrapper' : `wrapper ×${wrappers}`),
    isHeld && container,
    others > 0 && (others === 1 ? 'Python' : `Python ×${others}`),
  ]
    .filter(Boolean)
    .join(', ');
}
