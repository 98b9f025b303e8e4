/** Writes which type of function each slot id stands for. Run time and types both read it. */
import { callbackSignature } from '../../../src/capi/declarations.ts';
import { byName } from '../snapshots.ts';
import { structs } from './declarations.ts';
import { type Files, source } from './text.ts';

/** `Py_nb_add` fills the field `nb_add` of one of these, and so has that field's type. */
const SLOT_HOLDERS = [
  'PyTypeObject',
  'PyAsyncMethods',
  'PyBufferProcs',
  'PyMappingMethods',
  'PyNumberMethods',
  'PySequenceMethods',
];

/** No struct has a field for the first two, and no typedef names their types. */
const MODULE_SLOTS: readonly [name: string, type: string][] = [
  ['Py_mod_create', 'binaryfunc'],
  ['Py_mod_exec', 'inquiry'],
  ['Py_mod_state_traverse', 'traverseproc'],
  ['Py_mod_state_clear', 'inquiry'],
  ['Py_mod_state_free', 'freefunc'],
];

const constants = byName((each) => each.constants);

const typeSlots = SLOT_HOLDERS.flatMap((holder) => [...structs.get(holder)!.values()].at(-1)!)
  .filter(({ name, type }) => constants.has(`Py_${name}`) && callbackSignature(type))
  .map(({ name, type }): [string, string] => [`Py_${name}`, type]);

/** The values that a slot's constant has in any version, if the slot holds a function. */
export function functionSlotIds(name: string): string[] | undefined {
  if (![...typeSlots, ...MODULE_SLOTS].some(([slot]) => slot === name)) return undefined;
  return [...new Set([...constants.get(name)!.values()].map(([, value]) => value))];
}

function tableOf(name: string, purpose: string, slots: typeof MODULE_SLOTS): string {
  const lines = slots.flatMap(([slot, type]) =>
    functionSlotIds(slot)!.map((id) => `  ${id}: '${type}', // ${slot}`),
  );
  return `/** ${purpose} */\nexport const ${name} = {\n${lines.join('\n')}\n} as const;`;
}

export function slotFiles(): Files {
  const text = source(
    tableOf('TYPE_SLOTS', "The type of function in each of a type's slots, by id.", typeSlots),
    tableOf('MODULE_SLOTS', 'The same for a module. Before 3.15 their ids overlap.', MODULE_SLOTS),
  );
  return new Map([['src/capi/generated/slots.ts', text]]);
}
