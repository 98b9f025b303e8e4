/** Python's scalars, containers and unions. */
import { ConversionError, PyUnicode, type Returns, Simple } from '../../entries/index.ts';
import { EXACT, instancesOf, isRecord, LOOSE, type Sending, type Type, USUAL } from './type.ts';

const { as } = Simple;

/** A type whose arguments Simple converts rightly by itself. */
function plain(returns: Returns, expected: string, fits: Type['fits'], rank = USUAL): Type {
  return { returns, expected, rank, fits, send: (value) => value };
}

const isString = (value: unknown): boolean => typeof value === 'string';
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** `int`, as a number. */
export const int: Type = {
  ...plain(
    as.number,
    'a safe integer or a bigint',
    (value) => Number.isSafeInteger(value) || typeof value === 'bigint',
    EXACT,
  ),
  // Simple would send -0 as a float.
  send: (value: number | bigint) => value || 0,
};

/** `int`, as a bigint. */
export const bigint: Type = { ...int, returns: as.bigint };

/** `float`. A whole number is sent as one too. */
export const float: Type = {
  ...plain(as.number, 'a number', (value) => typeof value === 'number'),
  send: (value: number) => Simple.float(value),
};

/** `str`. */
export const str: Type = plain(as.string, 'a string', isString);

/** `bool`. */
export const bool: Type = plain(as.boolean, 'a boolean', (value) => typeof value === 'boolean');

/** `bytes`. */
export const bytes: Type = {
  ...plain(as.bytes, 'a Uint8Array', (value) => tagOf(value) === 'Uint8Array'),
  builtin: 'bytes',
};

/** `None`, as `null`. */
export const none: Type = plain(
  as.literal(null),
  'null',
  (value) => (value ?? null) === null,
  EXACT,
);

/** The `None` of a function that gives nothing, as `undefined`. */
export const nothing: Type = {
  returns: as.lazy((object) => (object.isNone ? as.void : none.returns)),
  expected: 'anything',
  rank: LOOSE,
  fits: () => true,
  send: () => null,
};

/** Anything, converted as Simple does by default. */
export const unknown: Type = plain(as.unknown, 'anything', () => true, LOOSE);

/** An object that stays in Python. */
export const wrapper: Type = { ...unknown, returns: as.handle };

function text(returns: Returns, module: string, name: string): Type {
  return {
    ...plain(returns, `a string, for a ${name}`, isString, USUAL + 1),
    send: (value, sending) => sending.build(module, name, [value]),
  };
}

/** `Decimal`, as text. */
export const decimal: Type = text(as.decimal, 'decimal', 'Decimal');

/** `UUID`, as text. */
export const uuid: Type = text(as.uuid, 'uuid', 'UUID');

/** `Path`, as text. */
export const path: Type = text(as.path, 'pathlib', 'Path');

/** `Literal[...]`. */
export function literal(...values: (string | number | bigint | boolean | null)[]): Type {
  const expected = values.map((each) => (isString(each) ? JSON.stringify(each) : String(each)));
  const fits = (value: unknown): boolean => values.includes(value as never);
  return plain(as.literal(...values), expected.join(' or '), fits, EXACT);
}

/** A parameter or a field that may be left out. */
export function optional(type: Type): Type {
  return { ...type, isOptional: true };
}

/** `list[item]`. */
export function list(item: Type): Type {
  return {
    ...plain(as.array(item.returns), 'an array', Array.isArray),
    builtin: 'list',
    send: (values: unknown[], sending) =>
      Array.from(values, (value, index) => sending.send(item, value, `[${index}]`)),
  };
}

/** `tuple[a, b]`. */
export function tuple(...items: Type[]): Type {
  return {
    ...plain(
      as.tuple(items.map((item) => item.returns)),
      `an array of length ${items.length}`,
      (value) => Array.isArray(value) && value.length === items.length,
    ),
    send: (values: unknown[], sending) =>
      Simple.tuple(items.map((item, index) => sending.send(item, values[index], `[${index}]`))),
  };
}

/** `set[item]`. */
export function set(item: Type): Type {
  return {
    ...plain(as.set(item.returns), 'a Set', (value) => tagOf(value) === 'Set'),
    builtin: 'set',
    send: (values: Set<unknown>, sending) =>
      new Set([...values].map((value, index) => sending.send(item, value, `.keys()[${index}]`))),
  };
}

/** `dict[key, value]`: an object if the keys are `str`, and otherwise a `Map`. */
export function dict(key: Type, value: Type): Type {
  const send = (entries: [unknown, unknown][], sending: Sending): [unknown, unknown][] =>
    entries.map(([name, item], index) => [
      sending.send(key, name, `.keys()[${index}]`),
      sending.send(
        value,
        item,
        isString(name) ? `[${JSON.stringify(name)}]` : `.values()[${index}]`,
      ),
    ]);
  if (key === str) {
    return {
      ...plain(as.record(value.returns), 'an object', isRecord, LOOSE - 1),
      builtin: 'dict',
      send: (record: object, sending) => Object.fromEntries(send(Object.entries(record), sending)),
    };
  }
  return {
    ...plain(as.map(key.returns, value.returns), 'a Map', (each) => tagOf(each) === 'Map'),
    builtin: 'dict',
    send: (map: Map<unknown, unknown>, sending) => new Map(send([...map], sending)),
  };
}

/** A class such as `deque` or `Sequence`, whose contents cross as a `list`, `set`, `dict` or `bytes`. */
export function collection(module: string, name: string, contents: Type): Type {
  const copied = as.custom((object) =>
    Simple.call('builtins', contents.builtin!, [object], {}, { returns: contents.returns }),
  );
  return {
    ...contents,
    // A `str` is a sequence, but nobody means an array of its characters.
    returns: instancesOf(module, name, (object) =>
      object instanceof PyUnicode ? contents.returns : copied,
    ),
    send(value, sending) {
      const sent = contents.send(value, sending);
      return module === 'collections.abc' ? sent : sending.build(module, name, [sent]);
    },
  };
}

/** A result of one of the members' classes is read as that. Any other goes to the first that takes it. */
function firstOf(members: Type[]): Returns {
  if (members.length === 1) return members[0].returns;
  const any = as.union(...members.map((member) => member.returns));
  if (!members.some((member) => member.holds)) return any;
  return as.lazy((object) => members.find((member) => member.holds?.(object))?.returns ?? any);
}

/** `a | b`. */
export function union(...members: Type[]): Type {
  const returns = firstOf(members.filter((member) => member !== none));
  const ranked = members.toSorted((a, b) => a.rank - b.rank);
  return {
    returns: members.includes(none) ? as.optional(returns) : returns,
    expected: [...new Set(members.map((member) => member.expected))].join(' or '),
    rank: USUAL,
    fits: (value) => members.some((member) => member.fits(value)),
    send(value, sending) {
      let deepest: ConversionError | undefined;
      for (const member of ranked) {
        try {
          if (member.fits(value)) return member.send(value, sending);
        } catch (error) {
          if (!(error instanceof ConversionError)) throw error;
          if (deepest === undefined || error.path.length > deepest.path.length) deepest = error;
        }
      }
      throw deepest;
    },
  };
}
