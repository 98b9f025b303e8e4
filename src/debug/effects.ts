/** What a call does to references, put together from its row of the table. */
import type { FunctionInfo } from '../capi/table-types.ts';
import { readPointer } from '../loader/memory.ts';
import {
  accountOf,
  book,
  closeAccount,
  isReadable,
  markUncertain,
  newHolding,
  record,
  unlist,
} from './accounts.ts';
import { beforeLastRelease, checkSurvival, holds, noteDependant, placeIn } from './deaths.ts';
import { giveToField, holdingIn } from './fields.ts';
import { referentsOf, itemsOf } from './graph.ts';
import { countOf, isImmortal, mayBeAlive, sizeOf } from './objects.ts';
import type { Account, Call, Holding } from './records.ts';
import {
  acquire,
  borrow,
  checkAlive,
  isOfInterest,
  lendToLibrary,
  type Parting,
  prepareParting,
  release,
  steal,
  visibleCount,
} from './references.ts';

/** The values of a variadic call that concern objects, which only its format can tell. */
export interface VariadicObjects {
  readonly used: unknown[];
  readonly stolen: unknown[];
  /** Outputs that receive borrowed references. */
  readonly lent: unknown[];
}

export function isVariadic({ variadic, parameters }: FunctionInfo): boolean {
  return variadic === true || parameters.at(-1)?.type === 'va_list';
}

export interface Invocation {
  readonly args: readonly unknown[];
  /** Reading the stack is the tracer's main cost, so it is put off until needed. */
  readonly findCall: () => Call;
  /** The arguments that are objects, in order. */
  readonly objects: bigint[];
  readonly variadic: VariadicObjects | undefined;
}

type Finisher = (result: unknown, failed: boolean) => void;

/** Runs before the call and may refuse it. Only what it returns, run afterwards, may record. */
export type Effect = (invocation: Invocation) => Finisher | undefined;

const INCREMENTS = /^Py_(X?INCREF|IncRef|X?NewRef)$/;
const DECREMENTS = /^Py_(X?DECREF|DecRef)$/;
const REPLACES = /^Py_(CLEAR|X?SETREF)$/;
/** Given NULL, they release what their output holds. */
const CLEANS_UP = /^PyUnicode_FS(Converter|Decoder)$/;
const FREES = /^PyObject_(Free|FREE|Del|DEL|GC_Del)$/;
/** They overwrite a slot and leave its reference to the caller. */
const OVERWRITES = /^Py(List|Tuple|StructSequence)_SET_ITEM$|^PyCell_SET$/;
/** Their result is memory that belongs to their first argument, and may have fields. */
const GIVES_STATE = /^Py(Module_GetState|Object_GetTypeData)(_DuringGC)?$/;
/** The manual calls their result borrowed, but it is the object's first reference. */
const INITIALISES = /^PyObject_(Init|InitVar|INIT|INIT_VAR)$/;

export function effectsOf(info: FunctionInfo): Effect[] {
  const { name, parameters, returns } = info;
  if (INCREMENTS.test(name)) return [increment];
  if (name === 'PyUnstable_TryIncRef') return [tryIncrement];
  if (DECREMENTS.test(name)) return [({ objects, findCall }) => decrement(findCall, objects[0])];
  if (FREES.test(name)) return [free];
  // A module's init function hands this result back to C, which does not count it.
  if (name === 'PyModuleDef_Init') return [() => (result) => markUncertain(result as bigint)];
  if (GIVES_STATE.test(name)) return [stateResult];
  if (REPLACES.test(name)) return [replace];
  if (CLEANS_UP.test(name)) return [converting];
  if (OVERWRITES.test(name)) return [overwrite];
  const effects = parameters.flatMap(({ steals, receives, output }, at): Effect[] => {
    if (steals) return [(invocation) => stealing(invocation, invocation.args[at], steals)];
    return receives ? [receiving(at, receives, output === 'inout')] : [];
  });
  const isStoring = effects.length === 0 && info.error !== 'never';
  if (returns === 'new' || INITIALISES.test(name)) effects.push(newResult);
  else if (returns === 'borrowed') effects.push(borrowedResult(name));
  if (isVariadic(info)) effects.push(variadic);
  if (isStoring) effects.push(storing);
  if (name === 'Py_SET_REFCNT') effects.push(({ objects }) => void markUncertain(objects[0]));
  return effects;
}

const stateResult: Effect =
  ({ args: [owner] }) =>
  (state) => {
    if (state !== null) book().stateOwners.set(state as bigint, owner as bigint);
  };

const converting: Effect = (invocation) => {
  const [object, place] = invocation.args;
  return object
    ? receiving(1, 'new', false)(invocation)
    : replace({ ...invocation, args: [place] });
};

const increment: Effect = ({ objects: [object], findCall }) => {
  if (object === undefined) return undefined;
  // A destructor may count its dying object up and down again.
  if (!mayBeAlive(object)) return undefined;
  return () => void acquire(findCall(), object, 'incref');
};

const tryIncrement: Effect =
  ({ objects: [object], findCall }) =>
  (result) => {
    if (result === 1) acquire(findCall(), object, 'incref');
  };

/** A release cannot fail, and its entry must come before those of the destructors that it runs. */
function decrement(
  findCall: () => Call,
  object: bigint | undefined,
  field?: bigint,
): Finisher | undefined {
  if (object === undefined || (!book().accounts.has(object) && !mayBeAlive(object))) return;
  const call = findCall();
  const parting = prepareParting(call, object, 'releases', field);
  release(call, parting);
  const finish = countOf(object) === 1 ? beforeLastRelease(object) : undefined;
  return finish && (() => finish(call));
}

/** A constructor that fails may free its half-made object without releasing it. */
const free: Effect = ({ args: [memory] }) => {
  const account = book().accounts.get(memory as bigint);
  return account?.owned ? () => closeAccount(account) : undefined;
};

const newResult: Effect =
  ({ findCall }) =>
  (result) => {
    if (typeof result === 'bigint') acquire(findCall(), result, 'new');
  };

function lend(name: string, { findCall, objects }: Invocation, object: unknown): void {
  if (typeof object !== 'bigint' || object === 0n) return;
  if (!findCall().direct) lendToLibrary(name, object, objects[0]);
  else if (mayBeAlive(object)) {
    borrow(findCall(), object, objects[0]);
    const loans = name.startsWith('PyArg_') ? book().callbacks.at(-1)?.loans : undefined;
    if (loans?.has(object) === false) loans.set(object, { count: countOf(object) });
  }
}

function borrowedResult(name: string): Effect {
  return (invocation) => (result) => lend(name, invocation, result);
}

function stealing(
  { findCall, objects, args }: Invocation,
  object: unknown,
  when: 'always' | 'on-success',
  prepared?: Parting,
): Finisher | undefined {
  if (!objects.includes(object as bigint)) return undefined;
  const call = findCall();
  const parting = prepared ?? prepareParting(call, object as bigint, 'steals');
  const { account } = parting;
  const count = countOf(account.address);
  if (call.direct || account.shown > 0) noteDependant(account.refresh());
  return (result, failed) => {
    if (failed && when === 'on-success') {
      const entry = parting.holding?.entries.at(-1);
      if (entry) entry.note = `${call.function} failed, and so did not steal it`;
      return;
    }
    const first = args[0] === object || args[0] !== objects[0] ? undefined : objects[0];
    const taker = typeof result === 'bigint' ? result : first;
    const note = failed ? 'stolen although the call failed' : parting.note;
    steal(call, { ...parting, note }, count, failed ? undefined : taker);
    const mayHaveDied = count === 1 && account.container === undefined && account.shown > 0;
    if (mayHaveDied && !account.freed) checkSurvival(account, call);
  };
}

/** The pointer in an output: a one-element array, a typed array, or an address. */
export function contentOf(place: unknown): bigint | null {
  if (typeof place === 'bigint') return place === 0n ? null : readPointer(place);
  const content: unknown = (place as unknown[] | null | undefined)?.[0];
  return typeof content === 'bigint' && content !== 0n ? content : null;
}

function receiving(at: number, receives: 'new' | 'borrowed', consumes: boolean): Effect {
  return (invocation) => {
    const { args, findCall } = invocation;
    const place = args[at];
    const isVariable = Array.isArray(place);
    const old = consumes && isVariable ? contentOf(place) : null;
    const isLive = old !== null && checkAlive(findCall(), old, true);
    const parting = isLive ? prepareParting(findCall(), old, 'replaces') : undefined;
    const count = isLive ? countOf(old) : 0;
    if (parting) noteDependant(parting.account.refresh());
    return (result, failed) => {
      const object = contentOf(place);
      // Python may have resized a string where it lay.
      if (parting && object === old) return void parting.account.refresh();
      if (parting) {
        steal(findCall(), parting, count);
        if (count === 1 && parting.account.shown > 0) checkSurvival(parting.account, findCall());
      }
      if (object === null || (!consumes && failed)) return;
      // Memory that C did not write to holds what it held before.
      if (!isVariable) markUncertain(object);
      else if (receives === 'new') acquire(findCall(), object, 'new');
      else if (result !== 0) lend(findCall().function, invocation, object);
    };
  };
}

const variadic: Effect = (invocation) => {
  if (invocation.variadic === undefined) return undefined;
  const { lent, stolen } = invocation.variadic;
  // Each must have a reference of its own, so those already spoken for are set aside meanwhile.
  const aside: Parting[] = [];
  let finishers: (Finisher | undefined)[];
  try {
    finishers = stolen.map((object) => {
      if (!invocation.objects.includes(object as bigint)) return undefined;
      const parting = prepareParting(invocation.findCall(), object as bigint, 'steals');
      if (parting.holding !== undefined && parting.account.raw.includes(parting.holding)) {
        unlist(parting.holding);
        aside.unshift(parting);
      }
      return stealing(invocation, object, 'always', parting);
    });
  } finally {
    for (const { account, holding } of aside) account.raw.push(holding!);
  }
  const before = lent.map((place) => (Array.isArray(place) ? contentOf(place) : null));
  return (result, failed) => {
    for (const finish of finishers) finish?.(result, failed);
    for (const [index, place] of lent.entries()) {
      if (failed || !Array.isArray(place) || contentOf(place) === before[index]) continue;
      lend(invocation.findCall().function, invocation, contentOf(place));
    }
  };
};

/** The field at `address` takes the caller's reference. If it is followed, it is known to own it. */
function storingInField(invocation: Invocation, address: bigint): Finisher | undefined {
  const object = invocation.args[1] as bigint;
  if (!invocation.objects.includes(object)) return undefined;
  const parting = prepareParting(invocation.findCall(), object, 'steals');
  const finishSteal = stealing(invocation, object, 'always', parting)!;
  const field = book().fields.get(address);
  const isFollowed = field !== undefined && !isImmortal(object);
  return (result, failed) => {
    finishSteal(result, failed);
    if (!isFollowed || parting.account.freed) return;
    const holding = { ...newHolding(parting.account), entries: parting.holding?.entries ?? [] };
    parting.account.raw.push(holding);
    giveToField(holding, field);
  };
}

/** `Py_CLEAR` and `Py_SETREF`. A variable's references stay the caller's; a field owns its own. */
const replace: Effect = (invocation) => {
  const { args, findCall } = invocation;
  const old = contentOf(args[0]);
  const field = typeof args[0] === 'bigint' ? args[0] : undefined;
  const finishSteal = field === undefined ? undefined : storingInField(invocation, field);
  let finishRelease: Finisher | undefined;
  if (old !== null && field !== undefined) markUncertain(old);
  if (old !== null && checkAlive(findCall(), old, true)) {
    const { raw } = accountOf(old);
    // The tracer may not have seen the field take its reference, and knows only of other ones.
    const isOther = ({ written, isDue, field: known }: Holding): boolean =>
      !written || (!isDue && known !== undefined);
    const isUnseen =
      field !== undefined && !holdingIn(field, old) && raw.length > 0 && raw.every(isOther);
    if (!isUnseen || countOf(old) <= raw.length) finishRelease = decrement(findCall, old, field);
  }
  return (result, failed) => {
    finishSteal?.(result, failed);
    finishRelease?.(result, failed);
  };
};

function overwrittenItem(container: bigint, index: unknown, isCell: boolean): bigint | null {
  if (isCell) return referentsOf(container, 1)?.[0] ?? null;
  const items = itemsOf(container);
  const isInside = typeof index === 'number' && index >= 0 && index < sizeOf(container);
  return items !== null && isInside ? readPointer(items, 8 * index) : null;
}

/** `PyList_SET_ITEM` and its kin. */
const overwrite: Effect = (invocation) => {
  const { args, findCall, objects } = invocation;
  if (objects[0] !== args[0]) return undefined;
  const call = findCall();
  const item = args.at(-1) as bigint;
  const old = call.direct ? overwrittenItem(objects[0], args[1], args.length === 2) : null;
  const moved = book().accounts.get(item);
  // Swapping two items stores one of them twice, until its former slot is overwritten in turn.
  const isMove = old !== null && moved?.raw.length === 0 && moved.container?.address === args[0];
  const finishSteal = isMove ? undefined : stealing(invocation, item, 'always');
  return (result) => {
    if (isMove) moved.debts++;
    finishSteal?.(result, false);
    if (old === null || book().accounts.get(old)?.freed || !mayBeAlive(old)) return;
    const account = accountOf(old);
    if (account.debts > 0) account.debts--;
    else
      acquire(call, old, 'incref', 'overwritten, not released: its reference is the caller’s now');
  };
};

/** Notices arguments to which the call took references of its own. */
const storing: Effect = ({ objects, findCall }) => {
  const { accounts } = book();
  const known = objects.flatMap((object) => {
    const account = isOfInterest(object) ? accounts.get(object)! : undefined;
    const isSafe = account !== undefined && account.owned > 0 && !account.immortal;
    return isSafe ? [[account, countOf(object)] as [Account, number]] : [];
  });
  if (known.length === 0) return undefined;
  return (result, failed) => {
    for (const [account, before] of failed ? [] : new Map(known)) {
      const { address } = account;
      if (result === address || !isReadable(account) || countOf(address) <= before) continue;
      const taker = [result, objects[0]].find(
        (each): each is bigint =>
          typeof each === 'bigint' &&
          (each === objects[0] || accounts.has(each)) &&
          holds(each, address) === true,
      );
      // Others use shared objects too, so their counts move for reasons of their own.
      if (taker === undefined && !account.accountedFor) continue;
      if (taker !== undefined) placeIn(account, accountOf(taker));
      if (taker !== undefined) account.container!.exposed ||= findCall().direct;
      record('stored', findCall(), account.refresh(), { refcount: visibleCount(account) });
    }
  };
};
